# This file has not been run by a Docker engine. Its Python commands were tried by hand on Debian 12.
# From the top of the checkout: docker build -f deploy/Dockerfile -t takadai .
# The image holds no database server, so it needs DATABASE_URL. compose.yaml supplies one.

FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/takadai \
    && /opt/takadai/bin/pip install --no-cache-dir -c /source/constraints.txt "/source[s3]"

FROM python:3.11-slim-bookworm
# The client makes backups, and must be no older than the server. rasterio's GDAL links to expat.
RUN apt-get update \
    && apt-get install -y --no-install-recommends postgresql-client-15 libexpat1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home --home-dir /var/lib/takadai --shell /usr/sbin/nologin takadai
COPY --from=build /opt/takadai /opt/takadai
ENV PATH=/opt/takadai/bin:$PATH TAKADAI_HOME=/var/lib/takadai PYTHONUNBUFFERED=1
USER 10001
WORKDIR /var/lib/takadai
VOLUME /var/lib/takadai
EXPOSE 8000
# The first start loads a region before it listens.
HEALTHCHECK --interval=30s --timeout=10s --start-period=10m \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["takadai"]
CMD ["serve", "--host", "0.0.0.0"]
