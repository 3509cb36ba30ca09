"""The `say` template tag and the `lang` context processor, for bilingual pages."""

from django import template

from geo import text

register = template.Library()
register.simple_tag(text.say)


def language(request: object) -> dict[str, str]:
    """The context processor that gives every page `lang`."""
    return {"lang": text.language.get()}
