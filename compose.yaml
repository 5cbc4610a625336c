# The sync server on Postgres. docs/server.md says how to run it.
name: haversack

services:
  server:
    build: .
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      DATABASE_URL: postgres://haversack@postgres/haversack
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
      HAVERSACK_SECRET: ${HAVERSACK_SECRET:?Set HAVERSACK_SECRET in .env}
      HAVERSACK_FILES: /data/files
    ports:
      # For a proxy on this machine that ends TLS.
      - 127.0.0.1:4000:4000
    volumes:
      - files:/data
    # The server gives requests in flight 10 seconds.
    stop_grace_period: 20s

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: haversack
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that sets up a new database answers on the socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, haversack]
      interval: 2s
      retries: 30

volumes:
  files:
  postgres:
