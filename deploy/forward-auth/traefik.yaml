# Traefik's dynamic configuration. It needs the entry points of traefik-static.yaml, and Keyturn needs:
#   trusted_proxies: [127.0.0.1]
#   forward_auth: {source: x-forwarded}
http:
  routers:
    llm:
      entryPoints: [web]
      rule: Host(`llm.example.com`)
      middlewares: [cors, keyturn, remove-key, remove-subprotocols, no-upgrade]
      service: llm
    # Only WebSocket may upgrade. Any other protocol would carry requests past the check.
    llm-websocket:
      entryPoints: [web]
      rule: Host(`llm.example.com`) && HeaderRegexp(`Upgrade`, `(?i)^websocket$`)
      middlewares: [cors, keyturn, remove-key, remove-subprotocols, websocket]
      service: llm
    # Traefik cannot remove one subprotocol of several, so they pass only if none holds a key.
    # The longest rule that matches wins.
    llm-subprotocols:
      entryPoints: [web]
      rule: >-
        Host(`llm.example.com`) && HeaderRegexp(`Upgrade`, `(?i)^websocket$`)
        && !HeaderRegexp(`Sec-WebSocket-Protocol`, `openai-insecure-api-key`)
      middlewares: [cors, keyturn, remove-key, websocket]
      service: llm
    # forwardAuth answers 500 when it reaches nobody, so it asks through this router, which answers
    # 503. On the routers above, `outage` would also replace the upstream's own errors.
    keyturn:
      entryPoints: [keyturn]
      rule: Path(`/_keyturn/auth`)
      middlewares: [outage]
      service: keyturn

  middlewares:
    cors:
      headers:
        accessControlAllowOriginList: ["*"]
        accessControlAllowMethods: ["*"]
        # To a browser, * does not cover Authorization.
        accessControlAllowHeaders: ["*", Authorization]
        accessControlExposeHeaders: ["*"]
        accessControlMaxAge: 7200
        customResponseHeaders: {Access-Control-Allow-Credentials: ""}
    keyturn:
      forwardAuth:
        address: http://127.0.0.1:8709/_keyturn/auth
        # When true, a client could name another method and path than the one that it calls.
        trustForwardHeader: false
        authResponseHeaders: [Authorization, X-Request-Id]
    outage:
      errors:
        status: ["500", "502", "504"]
        statusRewrites: {"500-504": 503}
        service: noop@internal
    remove-key:
      headers:
        customRequestHeaders:
          X-API-Key: ""
          apikey: ""
          api-key: ""
          x-goog-api-key: ""
          # Ollama refuses an Origin that it does not know.
          Origin: ""
          Forwarded: ""
    remove-subprotocols:
      headers:
        customRequestHeaders: {Sec-WebSocket-Protocol: ""}
    no-upgrade:
      headers:
        customRequestHeaders: {Upgrade: ""}
    websocket:
      headers:
        customRequestHeaders: {Upgrade: websocket}

  services:
    llm:
      loadBalancer:
        servers: [{url: "http://127.0.0.1:8000"}]
        # Ollama refuses a Host that it does not know.
        passHostHeader: false
        serversTransport: llm
    keyturn:
      loadBalancer:
        servers: [{url: "http://127.0.0.1:8700"}]
        serversTransport: keyturn

  serversTransports:
    llm:
      # Under the upstream's own, which is 5s in vLLM.
      forwardingTimeouts: {idleConnTimeout: 4s}
    keyturn:
      forwardingTimeouts: {dialTimeout: 5s, responseHeaderTimeout: 5s}
