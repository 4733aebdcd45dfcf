# The full image has the compiler that better-sqlite3 needs where it finds no prebuilt binary.
FROM node:20-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc tsconfig.json ./
COPY scripts scripts
COPY server server
COPY examples examples
RUN npm ci --include=dev --no-audit
RUN npm prune --omit=dev --ignore-scripts --no-audit

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/examples examples
RUN ln -s /app/dist/code/cli.js /usr/local/bin/smelter && install -d -o node -g node /data

# On this address the server starts only with credentials, such as SMELTER_API_KEY, or with --no-auth.
ENV NODE_ENV=production SMELTER_HOST=0.0.0.0 SMELTER_PORT=8080 SMELTER_DATA=/data SMELTER_CACHE=/data/packages
USER node
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.SMELTER_PORT}/health`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["smelter"]
CMD ["serve"]
