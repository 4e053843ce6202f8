upstreams:
  default:
    url: http://127.0.0.1:8000
# Where people reach the gateway and the console. Invitations and a new key's examples use these.
# public_url: https://llm.example.com
# admin_public_url: https://keys.example.com
# For the pod to leave the Service's endpoints, and then for long completions to end.
drain_delay: 10s
drain_timeout: 120s
