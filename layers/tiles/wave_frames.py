"""The pictures that play a simulated wave on the map."""

import io

import numpy as np
from django.http import HttpRequest, HttpResponse
from PIL import Image

from geo.api.fields import by_slug
from geo.errors import NotFound
from geo.text import say
from layers.http_cache import public
from layers.legend import LEGEND
from layers.tiles.depth_images import legend_classes
from tsunami.models import Scenario, WaveFrame
from tsunami.simulated import DEEPEST_CODE, SEA_CODES

TROUGH, TIDE, CREST = (236, 244, 250), (190, 215, 232), (16, 64, 140)


def _palette() -> list[int]:
    # A code is the top of its decimetre.
    depths = [LEGEND[index].rgb for index in legend_classes(np.arange(1, DEEPEST_CODE + 1) / 10 - 0.05)]
    heights = np.linspace(-1, 1, len(SEA_CODES))
    sea = np.column_stack(
        [np.interp(heights, (-1, 0, 1), shades) for shades in zip(TROUGH, TIDE, CREST, strict=True)]
    )
    return [int(channel) for colour in ((0, 0, 0), *depths, *sea) for channel in colour]


@public("tsunami_scenario")
def frame(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    frames = WaveFrame.objects.filter(flood=by_slug(Scenario.objects.defer("geom"), slug).pk)
    if number >= frames.count():
        raise NotFound(
            "number", say("The scenario has no such frame.", "この想定に、その時刻の図はありません。")
        )
    image = Image.open(io.BytesIO(frames[number].png))
    image.putpalette(_palette())
    output = io.BytesIO()
    image.save(output, "PNG", transparency=0)
    return HttpResponse(output.getvalue(), "image/png")
