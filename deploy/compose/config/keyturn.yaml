# Settings for the gateway and the admin app. config.example.yaml explains them all.
# A line that starts with "#:" is optional: remove those two characters and the space.

# The upstream named `default` is UPSTREAM in .env. It gets every model that no other upstream has.
#: upstreams:
#:   second:
#:     url: http://gpu2.internal:8000
#:     models: auto
#:   # A paid account. Put KEYTURN_UPSTREAMS__PAID__CREDENTIAL in secrets.env.
#:   paid:
#:     url: https://api.openai.com
#:     auth: static
#:     provider: openai
#:     models: [gpt-4o-mini]

# For a million tokens. A model with no price cannot be called under a budget. These beat a provider's
# prices, so "*" would hide those of the paid account.
#: prices:
#:   "llama*": {input: 0.10, output: 0.40}

# Where people reach the gateway and the console. Invitations, sign-in and a new key's examples use these.
#: public_url: https://llm.example.com
#: admin_public_url: https://keys.example.com

# Company sign-in. Put KEYTURN_OIDC__CLIENT_SECRET in secrets.env.
#: oidc:
#:   issuer: https://id.example.com
#:   client_id: keyturn
#:   allowed_domains: [example.com]

#: tracing:
#:   endpoint: http://collector.internal:4318
#:   sample_ratio: 0.1

# A webhook's URL or signing secret is a credential, so the whole list goes in secrets.env:
# KEYTURN_WEBHOOKS=[{url: "https://hooks.slack.com/services/REPLACE", format: slack}]
