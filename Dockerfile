# `wirecall gateway` as a sidecar. See docs/web-and-gateway.md.
FROM node:22-slim AS build
WORKDIR /wirecall
COPY . .
RUN npm ci --no-audit --no-fund \
  && npm prune --omit=dev --omit=peer --ignore-scripts

FROM node:22-slim
WORKDIR /wirecall
COPY --from=build /wirecall/package.json /wirecall/LICENSE ./
COPY --from=build /wirecall/node_modules node_modules
COPY --from=build /wirecall/out out
USER node
EXPOSE 6600
# No shell in between, so that SIGTERM reaches the gateway and it drains.
ENTRYPOINT ["node", "out/main/cli.js", "gateway", "--bind", "0.0.0.0"]
