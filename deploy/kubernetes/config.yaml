# Settings for the gateway and the admin app. config.example.yaml explains them all.
# A line that starts with "#:" is optional: remove those two characters and the space.

upstreams:
  default:
    url: http://127.0.0.1:8000
    # Calls past this many wait in the gateway, which serves their owners in turn.
    #: max_concurrent: 32
  # A paid account. Put KEYTURN_UPSTREAMS__PAID__CREDENTIAL in the Secret keyturn-env.
  #: paid:
  #:   url: https://api.openai.com
  #:   auth: static
  #:   provider: openai
  #:   models: [gpt-4o-mini]

# For the pod to leave the Service's endpoints, and then for long completions to end.
drain_delay: 10s
drain_timeout: 120s

# For a million tokens. A model with no price cannot be called under a budget.
#: prices:
#:   "Qwen/*": {input: 0.10, output: 0.40}

# Where people reach the gateway and the console. Invitations, sign-in and a new key's examples use these.
#: public_url: https://llm.example.com
#: admin_public_url: https://keys.example.com

# Company sign-in. Put KEYTURN_OIDC__CLIENT_SECRET in the Secret keyturn-env.
#: oidc:
#:   issuer: https://id.example.com
#:   client_id: keyturn
#:   allowed_domains: [example.com]

#: tracing:
#:   endpoint: http://otel-collector:4318
#:   sample_ratio: 0.1

# A webhook's URL or signing secret is a credential, so the whole list goes in the Secret keyturn-env:
# KEYTURN_WEBHOOKS=[{url: "https://hooks.slack.com/services/REPLACE", format: slack}]
