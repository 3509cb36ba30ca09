"""Django settings. The environment variables are listed in docs/deployment.md."""

import math
import os
from importlib.metadata import version

from takadai import code_digest, environment, paths

TAKADAI_HOME = environment.prepare_home(paths.home())
# s3://bucket/prefix, to share terrains and attachments between machines.
STORAGE = os.environ.get("TAKADAI_STORAGE", "")
BUNDLED_DATA = paths.BUNDLED_DATA
MANUAL = paths.MANUAL
BASE_TILES = os.environ.get("TAKADAI_BASE_TILES", "https://cyberjapandata.gsi.go.jp/xyz/pale/{z}/{x}/{y}.png")
BASE_TILES_CREDIT = os.environ.get("TAKADAI_BASE_TILES_CREDIT", "地理院タイル")
DEPTH_TILES = os.environ.get(
    "TAKADAI_DEPTH_TILES", "https://disaportaldata.gsi.go.jp/raster/04_tsunami_newlegend_data/{z}/{x}/{y}.png"
)
DEPTH_TILES_CREDIT = os.environ.get(
    "TAKADAI_DEPTH_TILES_CREDIT", "「ハザードマップポータルサイト」を加工して作成"
)

COMMAND = "./run" if paths.CHECKOUT else "takadai"
RELEASE = version("takadai")
# Part of the key of every ETag and stored result, so that none outlives the code that made it.
CODE_DIGEST = code_digest.of_installation()
CACHE_MB = environment.number("TAKADAI_CACHE_MB", 64)
# Any site may read these.
OPEN_PATHS = ("/api/", "/ogc", "/tiles/", "/wmts", "/downloads/", "/print/", "/cap/")

# The planning figures. TAKADAI_SPEED_MPS and so on set them; docs/deployment.md gives their origins.
EVACUATION = {
    name: environment.number(f"TAKADAI_{name.upper()}", default)
    for name, default in {
        "speed_mps": 1.0,
        "delay_min": 5,
        "arrival_min": 10,
        "max_reach_m": math.inf,
        "steps_slowing": 2,
        "road_within_m": 300,
        "lowest_floor": 3,
        "storey_m": 3,
        "speaker_radius_m": 250,
    }.items()
}
# Residents are held to an arrival time only if someone has chosen it.
ARRIVAL_PLANNED = bool(os.environ.get("TAKADAI_ARRIVAL_MIN"))

JMA_FEEDS = os.environ.get("TAKADAI_JMA_FEEDS", "https://www.data.jma.go.jp/developer/xml/feed/")
WATCH = os.environ.get("TAKADAI_WATCH") == "1"
WATCH_EVERY_S = environment.number("TAKADAI_WATCH_EVERY_S", 20)
# How long another server is waited for.
PATIENCE_S = 10

PUBLISHERS = {
    "towns": "https://www.e-stat.go.jp/gis/statmap-search/data"
    "?dlserveyId=A002005212020&code={code}&coordSys=1&format=shape&downloadType=5&datum=2011",
    "elevation": "https://cyberjapandata.gsi.go.jp/xyz/{layer}/{z}/{x}/{y}.png",
    "shelters": "https://hinanmap.gsi.go.jp/hinanjocp/defaultFtpData/csv/{code}_{list}.csv",
    "blocks": "https://nlftp.mlit.go.jp/isj/dls/data/24.0a/{code}-24.0a.zip",
    "roads": "https://overpass-api.de/api/interpreter",
    "inundation": "https://nlftp.mlit.go.jp/ksj/gml/data/A40/A40-{yy}/A40-{yy}_{code}_GML.zip",
    "mesh": "https://www.e-stat.go.jp/gis/statmap-search/data?statsId=T001231&code={code}&downloadType=2",
    "buildings": "https://cyberjapandata.gsi.go.jp/xyz/optimal_bvmap-v1/optimal_bvmap-v1.pmtiles",
}
# Where `takadai add` downloads from. TAKADAI_TOWNS_URL and so on set them.
SERVICES = {name: os.environ.get(f"TAKADAI_{name.upper()}_URL", url) for name, url in PUBLISHERS.items()}
# The first pause after a failed download. Each further one is twice as long.
RETRY_S = environment.number("TAKADAI_RETRY_S", 1)
# The pause that Overpass asks for after it refuses a query.
OVERPASS_REST_S = environment.number("TAKADAI_OVERPASS_REST_S", 30)

SITE_URL = os.environ.get("TAKADAI_URL", "http://127.0.0.1:8000").rstrip("/")
DEBUG = os.environ.get("TAKADAI_DEBUG") == "1"
SECRET_KEY = os.environ.get("TAKADAI_SECRET") or environment.secret_key(TAKADAI_HOME)
ALLOWED_HOSTS = environment.words("TAKADAI_HOSTS", "localhost 127.0.0.1 [::1]")

GDAL_LIBRARY_PATH = environment.bundled_library("rasterio", "libgdal")
GEOS_LIBRARY_PATH = environment.bundled_library("shapely", "libgeos_c")
DATABASES = environment.databases(TAKADAI_HOME)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "takadai",
    "pages",
    "layers",
    "incidents.record",
    "incidents",
    "evacuation",
    "facilities",
    "tsunami",
    "geo.addresses",
    "geo.accounts",
    "geo",
    "geo.accounts.apps.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.gis",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "leaflet",
    "procrastinate.contrib.django",
    "rest_framework",
    "rest_framework_gis",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "takadai.serving.headers.content_security",
    "takadai.serving.headers.shared_caching",
    "layers.http_cache.open_to_all",
    "geo.middleware.choose_language",
    "geo.middleware.read_versions_once",
    "takadai.serving.replicas.read_from_replicas",
    "pages.errors.problems_as_pages",
    "layers.http_cache.public_first",
    "django.middleware.gzip.GZipMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "geo.middleware.translate_django",
    "geo.middleware.limit_bodies",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "takadai.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "geo.templatetags.text.language",
            ]
        },
    }
]

AUTH_USER_MODEL = "accounts.Account"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "/"
HTTPS = os.environ.get("TAKADAI_HTTPS") == "1"
# How many proxies stand in front. Only then are X-Forwarded-For and X-Forwarded-Proto believed.
PROXIES = int(min(environment.number("TAKADAI_PROXIES", HTTPS), 9))
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXIES else None
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = HTTPS
SECURE_REDIRECT_EXEMPT = ["^(healthz|readyz|metrics)$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
# Behind a proxy that ends TLS, the browser's origin is https while the request arrives as http.
CSRF_TRUSTED_ORIGINS = [f"https://{host}" for host in ALLOWED_HOSTS if host[0] not in "*."]
CSRF_FAILURE_VIEW = "pages.errors.stale_form"
# A pasted list is a form field. `geo.middleware.limit_bodies` limits whole requests.
DATA_UPLOAD_MAX_MEMORY_SIZE = 16 * 1024 * 1024

LANGUAGE_CODE = "en"
TIME_ZONE = "Asia/Tokyo"

# Assets are served from the packages that ship them, so there is nothing to collect.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

PROCRASTINATE_IMPORT_PATHS = [
    "evacuation.analyses.jobs",
    "evacuation.analyses.stored_layers",
    "incidents.webhooks",
    "takadai.add_place.jobs",
    "tsunami.simulation.jobs",
]

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [],
    "DEFAULT_RENDERER_CLASSES": ["geo.api.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "geo.api.renderers.Negotiation",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "geo.api.problems.handle_exception",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Takadai",
    "DESCRIPTION": "Towns, zones and facilities against a tsunami level. Heights are metres above Tokyo Peil.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enums",
        "geo.api.problems.document_problems",
    ],
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "takadai.serving.logs.Formatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "ERROR"},
    "loggers": {
        "django": {"level": "ERROR"},
        "takadai": {"level": "INFO" if os.environ.get("TAKADAI_LOG_REQUESTS") == "1" else "WARNING"},
    },
}
