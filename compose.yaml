# Two servers and two workers on one PostgreSQL. See docs/postgresql.md.
x-environment: &environment
  SMELTER_DATABASE: postgres://smelter@postgres/smelter
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
  SMELTER_WEBHOOK_HOST: ${SMELTER_WEBHOOK_HOST:-}
  SMELTER_WEBHOOK_SECRET: ${SMELTER_WEBHOOK_SECRET:-}
  SMELTER_LINK_SERVER: ${SMELTER_LINK_SERVER:-}
  SMELTER_LINK_TOKEN: ${SMELTER_LINK_TOKEN:-}

x-smelter: &smelter
  build: .
  restart: unless-stopped
  # Running requests get a minute, and jobs five seconds more.
  stop_grace_period: 70s
  depends_on:
    postgres:
      condition: service_healthy

x-server: &server
  <<: *smelter
  command: [serve, --host, 0.0.0.0, --no-jobs]
  environment:
    <<: *environment
    SMELTER_API_KEY: ${SMELTER_API_KEY:?set SMELTER_API_KEY to NAME:KEY}

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: smelter
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, smelter]
      interval: 2s
      retries: 30

  server-1:
    <<: *server
    ports: ['127.0.0.1:8080:8080']

  server-2:
    <<: *server
    ports: ['127.0.0.1:8081:8080']

  worker:
    <<: *smelter
    command: [worker]
    environment: *environment
    # A worker has no port for the image's health check to ask.
    healthcheck:
      disable: true
    deploy:
      replicas: 2

volumes:
  database:
