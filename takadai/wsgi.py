"""The WSGI entry point: Django behind the lane dispatcher."""

import os
import sys

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "takadai.settings")
_django = get_wsgi_application()

from takadai.serving import preparer  # noqa: E402
from takadai.serving.lane_dispatcher import Front  # noqa: E402

# A light request needs the interpreter's lock after each query. A heavy one would hold it for 5 ms each time.
sys.setswitchinterval(0.001)
application = Front(_django)


def serving_application() -> Front:
    """For a web process, once it has started. Importing this module starts no thread."""
    preparer.start()
    return application
