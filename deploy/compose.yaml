# This file has not been run by a Docker engine. It was checked against the Compose schema only.
#
#   export POSTGRES_PASSWORD=...   # keep it: the database takes it on its first start only
#   docker compose -f deploy/compose.yaml up -d --build
#   docker compose -f deploy/compose.yaml exec takadai takadai account add NAME --admin
#
# The site is then at http://127.0.0.1:8000/. To publish it, put nginx.conf in front, and set
# TAKADAI_HOSTS, TAKADAI_URL, TAKADAI_HTTPS=1 and TAKADAI_PROXIES=1.
name: takadai

services:
  database:
    # The same major version as the client in the Dockerfile.
    image: postgis/postgis:15-3.4
    # As the private cluster is tuned, in takadai/cluster.py.
    command: >-
      postgres -c shared_buffers=256MB -c work_mem=32MB -c max_wal_size=2GB -c random_page_cost=1.1 -c jit=off
    environment:
      POSTGRES_USER: takadai
      POSTGRES_DB: takadai
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a password for the database}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C
    volumes:
      - database:/var/lib/postgresql/data
    shm_size: 512mb
    healthcheck:
      # Over TCP, which is closed while the image is still setting the database up.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=takadai]
      interval: 5s
      start_period: 2m
    stop_grace_period: 1m
    restart: unless-stopped

  takadai:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    init: true
    environment:
      DATABASE_URL: postgresql://takadai@database/takadai
      # Apart from the URL, where some characters would need escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a password for the database}
      # These are passed on if they are set.
      TAKADAI_HOSTS:
      TAKADAI_URL:
      TAKADAI_HTTPS:
      TAKADAI_PROXIES:
      TAKADAI_SECRET:
      TAKADAI_WATCH:
    ports:
      - 127.0.0.1:8000:8000
    volumes:
      - home:/var/lib/takadai
    depends_on:
      database:
        condition: service_healthy
    stop_grace_period: 30s
    restart: unless-stopped

volumes:
  database:
  home:
