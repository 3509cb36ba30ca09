"""Serializer fields for a water level and its basis."""

from typing import Any

from rest_framework import serializers

from geo.api.fields import Number
from tsunami.heights import HIGHEST_LEVEL_M, LOWEST_LEVEL_M
from tsunami.models import BASES


class LevelField(Number):
    def __init__(self, **options: Any) -> None:
        options.setdefault("help_text", "A water surface, in metres above Tokyo Peil.")
        super().__init__(LOWEST_LEVEL_M, HIGHEST_LEVEL_M, **options)


class BasisField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        options = options or {"default": "ground"}
        help_text = "ground (the default): lower than the level. connected: also joined to the sea."
        super().__init__(BASES, help_text=help_text, **options)
