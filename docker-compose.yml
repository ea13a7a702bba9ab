# Needs POSTGRES_PASSWORD and TAKTLINE_API_KEYS, in the environment or in .env. See docs/operations.md.
name: taktline

x-taktline: &taktline
  build: .
  init: true
  restart: unless-stopped
  environment:
    TAKTLINE_DATABASE_URL: postgresql://taktline@postgres/taktline
    # Apart from the URL, so that it may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a new secret}
    TAKTLINE_BROKER_URL: redis://redis:6379/0
    TAKTLINE_API_KEYS: ${TAKTLINE_API_KEYS:?Set TAKTLINE_API_KEYS to one or more new secrets}
  env_file:
    - path: .env
      required: false
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: taktline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a new secret}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, taktline]
      interval: 3s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    # Nothing is kept on disk: the database is the record.
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 3s
      retries: 20

  migrate:
    <<: *taktline
    command: [migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *taktline
    command: [api, --host, 0.0.0.0]
    ports:
      - ${TAKTLINE_PUBLISHED_PORT:-8000}:8000
    healthcheck:
      # Past any http_proxy.
      test: [CMD, python, -c, "from urllib.request import *; build_opener(ProxyHandler({})).open('http://127.0.0.1:8000/health/ready')"]
      interval: 10s
      start_period: 90s

  # docker compose up --scale worker=4
  worker:
    <<: *taktline
    command: [worker]
    healthcheck:
      test: [CMD, taktline, worker, --check]
      interval: 30s
      timeout: 20s
      start_period: 90s

volumes:
  postgres:
