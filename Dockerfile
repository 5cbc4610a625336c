# The sync server. docs/server.md says how to run it.

FROM node:22-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm pack --ignore-scripts --pack-destination /tmp

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /tmp/haversack-*.tgz haversack.tgz
# No script runs, so SQLite is not compiled: only a device needs it.
RUN npm install --ignore-scripts --no-audit --no-fund ./haversack.tgz \
  && npm cache clean --force \
  && install -d -o node -g node /data
USER node
ENV NODE_ENV=production HAVERSACK_HOST=0.0.0.0 PORT=4000 DATABASE_URL=/data/server
VOLUME /data
EXPOSE 4000
HEALTHCHECK --start-period=60s CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/health`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
# Without a shell or npx between, the server gets SIGTERM itself.
ENTRYPOINT ["node", "node_modules/haversack/dist/cli/main.js"]
CMD ["serve"]
