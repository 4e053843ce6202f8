"""What a key has been charged, once its calls have ended."""

from tests.support.waiting import eventually


async def usage_of(stack, key):
    await eventually(stack.is_idle)
    await stack.flush_usage()
    return await stack.ok("GET", f"/keys/{key['id']}/usage")


async def tokens_of(stack, key):
    usage = await usage_of(stack, key)
    return usage["input_tokens"], usage["output_tokens"], usage["estimated_requests"]
