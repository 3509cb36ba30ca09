"""Base Django admin class for editable records.

It shows an account's own records, and writes only through the Editor.
"""

from typing import Any, ClassVar

import orjson
from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from rest_framework import serializers

from geo.accounts import change_log
from geo.accounts.change_log import actor_of
from geo.errors import BadParameter, TakadaiError
from geo.text import say
from geo.writing.editor import Editor

LONG_TEXTS = {"districts", "notice", "geometry"}


def form_field(name: str, fact: Any, initial: Any) -> forms.Field:
    """Only a widget: the Editor validates."""
    options: dict[str, Any] = {"required": False, "initial": initial, "help_text": fact.help_text or ""}
    if isinstance(fact, serializers.BooleanField):
        return forms.NullBooleanField(**options)
    if isinstance(fact, serializers.ChoiceField):
        return forms.ChoiceField(choices=[("", ""), *fact.choices.items()], **options)
    return forms.CharField(widget=forms.Textarea if name in LONG_TEXTS else None, **options)


class EditorForm(forms.ModelForm):
    editor: Editor[Any]
    nullable: list[str]

    def clean(self) -> None:
        """The Editor's refusals depend on what is stored, so writing is the last step of validating."""
        if self.errors:
            return
        given = {name: self.cleaned_data[name] for name in self.changed_data}
        given |= {name: None for name in self.nullable if given.get(name) == ""}
        try:
            if given.get("geometry"):
                given["geometry"] = orjson.loads(given["geometry"])
            adding = self.instance._state.adding
            self.instance = (
                self.editor.create(given) if adding else self.editor.update(self.instance.pk, given)
            )
        except orjson.JSONDecodeError:
            raise ValidationError(
                {"geometry": say("It is not GeoJSON.", "GeoJSON ではありません。")}
            ) from None
        except BadParameter as error:
            self.add_error(error.parameter if error.parameter in self.fields else None, str(error))

    def _post_clean(self) -> None:
        """The record has been stored already, and its model's own checks do not apply to the form."""


class RecordAdmin(admin.ModelAdmin):
    editor: ClassVar[type[Editor[Any]]]
    owner_field = "jurisdiction"
    search_fields = ["name"]
    # Bulk deletion would pass the Editor by.
    actions = None

    def get_queryset(self, request: Any) -> QuerySet[Any]:
        records = super().get_queryset(request).defer("geom")
        return (
            records
            if request.user.admin
            else records.filter(**{f"{self.owner_field}__in": request.user.codes})
        )

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_authenticated

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return request.user.is_authenticated and (
            obj is None or request.user.may_write(change_log.owner(obj))
        )

    has_view_permission = has_change_permission

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.editor.creates and self.has_change_permission(request)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.editor.creates and self.has_change_permission(request, obj)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        editor = self.editor(actor_of(request))
        facts = (editor.facts_for(obj, {}) if obj else editor.facts)().fields
        now = change_log.state(obj) if obj else {}
        shown = {name: ",".join(value) if isinstance(value, list) else value for name, value in now.items()}
        shown.pop("districts", None)
        fixed = ("jurisdiction", "kind") if obj else ()
        fields = {
            name: form_field(name, fact, shown.get(name)) for name, fact in facts.items() if name not in fixed
        }
        if editor.geometry:
            hint = say(
                f"A GeoJSON {editor.geometry} to replace the present one. Drawing on the map is easier.",
                f"置き換える場合に GeoJSON の {editor.geometry} を入力します。地図上でも編集できます。",
            )
            fields["geometry"] = form_field("geometry", serializers.CharField(help_text=hint), None)
        meta = type("Meta", (), {"model": self.model, "fields": []})
        nullable = [name for name, fact in facts.items() if fact.allow_null]
        return type("Form", (EditorForm,), {**fields, "editor": editor, "nullable": nullable, "Meta": meta})

    def save_form(self, request: HttpRequest, form: Any, change: bool) -> Any:
        for warning in form.editor.warnings:
            self.message_user(request, warning, "warning")
        return form.instance

    def save_model(self, *stored_by_the_form: Any, **named: Any) -> None:
        pass

    save_related = save_model

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """What is derived from a record goes with it, and the Editor says when it cannot go."""
        return [str(record) for record in objs], {}, set(), []

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        self.editor(actor_of(request)).delete(obj.pk)

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        try:
            with transaction.atomic():
                return super().delete_view(request, object_id, extra_context)
        except TakadaiError as error:
            self.message_user(request, str(error), "error")
            return HttpResponseRedirect("../change/")
