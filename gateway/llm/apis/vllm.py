"""vLLM's routes beside OpenAI's."""

from gateway.llm.apis.terms import ANY_METHOD, READS_INPUT, Dialect, Row, generating

# Either lets a client jump the server's own queue. SGLang reads the field too.
PRIORITY_FIELD, PRIORITY_HEADER = "priority", b"x-vllm-priority"
# The headers that start so do the same for the schedulers that stand in front of it.
SCHEDULING_HEADERS = (b"x-llm-d-inference-", b"x-gateway-inference-")
SALT_FIELD = "cache_salt"  # calls share cached prefixes only under the same one
_GENERATE = generating("max_tokens", "max_completion_tokens", prompt_lists=("prompt",))

DIALECT = Dialect(
    rows=(
        Row("embeddings", "POST", "/pooling", READS_INPUT),
        Row("rerank", "POST", "/v1/score /score /classify", READS_INPUT),
        Row("operator", ANY_METHOD, "/metrics /health /load /version /server_info"),
        # This route reaches every one of vLLM's handlers.
        Row("manage", ANY_METHOD, "/invocations", _GENERATE),
        Row("manage", ANY_METHOD, "/v1/load_lora_adapter /v1/unload_lora_adapter /pause /resume"),
        Row("manage", ANY_METHOD, "/sleep /wake_up /update_weights /collective_rpc"),
        Row("manage", ANY_METHOD, "/reset_prefix_cache /abort_requests"),
    )
)
