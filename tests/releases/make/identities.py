"""Sign-ins through a provider, workloads' tokens and invitations."""

from tests.releases.observing import accept_invitation
from tests.releases.peers import CLIENT_ID, PEERS
from tests.support.stack import PASSWORD

SETTINGS = {
    "admin_public_url": "http://keys.example.com",  # only written into links
    "oidc": {
        "issuer": PEERS + "/issuer",
        "client_id": CLIENT_ID,
        "client_secret": "a client secret",
        "allowed_groups": ["staff"],
        "roles": {"on-call": "operators"},
    },
    "trusted_issuers": {"builds": {"issuer": PEERS + "/issuer", "audience": CLIENT_ID}},
}


async def of_long_ago(stack, peers, facts):
    await _sign_in(stack, peers, "on-leave", "staff")
    key = await stack.new_key(name="sign-in too old", owner="on-leave")
    facts.expect("sign-in too old", key, "key_disabled")
    facts.sign_ins["on-leave"] = {"claims": _claims("on-leave", "staff"), "roles": ["user"]}


async def of_the_last_day(stack, peers, facts):
    await _through_the_provider(stack, peers, facts)
    await _workloads(stack, facts)
    await _invited(stack, facts)


async def _through_the_provider(stack, peers, facts):
    await _sign_in(stack, peers, "engineer", "staff", "on-call")
    await stack.ok("PUT", "/users/engineer/roles/viewer")
    facts.expect("signed in", await stack.new_key(name="signed in", owner="engineer"))
    # The next sign-in takes the role that the provider gave, and leaves the admin's.
    roles = ["user", "viewer"]
    facts.sign_ins["engineer"] = {"claims": _claims("engineer", "staff"), "roles": roles}

    await _sign_in(stack, peers, "leaver", "staff")
    key = await stack.new_key(name="turned away", owner="leaver")
    assert await peers.sign_in(stack, **_claims("leaver", "alumni")) == 403
    facts.expect("turned away", key, "key_disabled")

    await stack.new_user("linked", oidc_subject=_claims("linked")["sub"])
    facts.sign_ins["linked"] = {"claims": _claims("linked", "staff"), "roles": ["user"]}


async def _workloads(stack, facts):
    for name, verdict in (("app", 200), ("retired", "key_revoked")):
        identity = {"issuer": "builds", "claims": {"sub": f"repo:org/{name}:*", "teams": "ml"}}
        key = await stack.new_key(name=f"workload {name}", owner="ci", identity=identity)
        claims = {"sub": f"repo:org/{name}:main", "teams": ["web", "ml"]}
        facts.expect(f"workload {name}", None, verdict, claims=claims)
    await stack.ok("POST", f"/keys/{key['id']}/revoke")
    claims = {"sub": "repo:org/app:main", "teams": ["web"]}
    facts.expect("workload of another team", None, "invalid_key", claims=claims)


async def _invited(stack, facts):
    for username in ("intern", "newcomer"):
        await stack.new_user(username)
        invitation = await stack.ok("POST", f"/users/{username}/invitation", {"expires_in": "30d"})
        facts.invitations[username] = invitation["url"].rpartition("/")[2]
    await accept_invitation(stack, facts.invitations.pop("intern"))
    facts.passwords["intern"] = PASSWORD


async def _sign_in(stack, peers, username, *groups):
    assert await peers.sign_in(stack, **_claims(username, *groups)) == 303


def _claims(username, *groups):
    email = {"email": f"{username}@example.com", "email_verified": True}
    return {"sub": f"subject of {username}", "groups": groups, **email}
