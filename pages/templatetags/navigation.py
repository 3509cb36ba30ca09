"""A template filter that marks the navigation link to the current page."""

from django import template
from django.http import HttpRequest
from django.utils.safestring import SafeString

register = template.Library()


@register.filter
def current(request: HttpRequest, path: str) -> str:
    """The attribute that marks a link to the page that is open."""
    return SafeString(' aria-current="page"' if request.path == path else "")
