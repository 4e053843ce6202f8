# Values other than the defaults, for the settings that the example file only has in comments.
# It is read and never run.
admin_public_url: https://keys.example.com/
currency: EUR
quota_status: 402
upstreams:
  default:
    url: [http://gpu1.example.com:8000, http://gpu2.example.com:8000]
    models: auto
    health_path: /health
    max_concurrent: 8
    queue_timeout: 2m
    include_usage: always
  paid:
    url: https://api.example.com
    auth: static
    credential: a-credential
    models: [large, "small-*"]
    prefix: /paid
    provider: openai
    prices:
      large: {per_call: 0.04}
aliases:
  fast: {upstream: paid, model: small-1}
  smart: [{upstream: default, model: org/big}, {upstream: paid, model: large}]
prices:
  "llama*": {input: 0, output: 0}
  org/big: {input: 0.40, output: "1,60 EUR", cached_input: 0.10, cache_write: 0.5}
routes:
  - {path: /files/mcp, upstream: default, scope: files, like: mcp}
llm:
  include_usage: limited
  max_buffered: 512MB
  responses_per_owner: 500
  end_users_per_key: 200
webhooks:
  - url: https://hooks.example.com/slack
    format: slack
    events: [budget.*, upstream.down]
  - url: https://ops.example.com/keyturn
    secret: whsec_YSBzZWNyZXQgb2YgdGhpcnR5LXR3byBieXRlcy4uLi4=
oidc:
  issuer: https://id.example.com
  client_id: 1234
  client_secret: a client secret
  allowed_domains: ["@Example.com"]
  allowed_groups: [staff]
  groups_claim: roles
  roles: {platform-team: admin}
trusted_issuers:
  builds:
    issuer: https://builds.example.com
    audience: keyturn
    jwks_url: https://builds.example.com/keys
tracing:
  endpoint: https://traces.example.com
  sample_ratio: 0.25
