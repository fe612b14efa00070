# DuckDB's binaries need glibc, which rules out Alpine.
FROM node:22-bookworm-slim AS build
WORKDIR /opt/thetis
COPY package.json package-lock.json ./
# The one script that matters is the build, whose sources are not here yet.
RUN npm ci --omit=dev --ignore-scripts --no-audit --no-fund
COPY tsconfig.base.json ./
COPY tools/build tools/build
COPY libs libs
COPY apps apps
RUN node tools/build/build.js

FROM node:22-bookworm-slim
WORKDIR /opt/thetis
COPY --from=build /opt/thetis/node_modules node_modules
COPY --from=build /opt/thetis/dist dist
COPY package.json LICENSE ./
COPY bin bin
RUN ln -s /opt/thetis/bin/thetis.js /usr/local/bin/thetis && install -d -o node -g node /var/lib/thetis
ENV NODE_ENV=production THETIS_HOST=0.0.0.0 THETIS_DATA_DIR=/var/lib/thetis
# The image's `node`, by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
VOLUME /var/lib/thetis
EXPOSE 9030 8030 9020
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["node", "bin/health.js"]
ENTRYPOINT ["thetis"]
CMD ["start"]
