"""Reads a person's claims, which providers spell in several ways and split over two documents."""

from gateway.domain.identities import Claims

_VERIFICATIONS = ("email_verified", "xms_edov")  # the second is Entra's


def is_email_verified(claims: Claims) -> bool | None:
    """Whether the provider has verified the email address. None if the claims do not say."""
    stated = (claims[name] for name in _VERIFICATIONS if claims.get(name) is not None)
    return next(map(_is_true, stated), None)


def is_withheld(claims: Claims, name: str) -> bool:
    """Whether the person has this claim, but the provider only points to it.

    OpenID calls that a distributed claim. Entra makes one of `groups` when they are too many.
    """
    if claims.get(name):
        return False
    elsewhere = claims.get("_claim_names")
    if isinstance(elsewhere, dict) and name in elsewhere:
        return True
    return name == "groups" and _is_true(claims.get("hasgroups"))


def with_userinfo(token: Claims, userinfo: Claims) -> Claims:
    """Fills the gaps in an ID token's claims. A verification counts only for its own address."""
    own = {name: value for name, value in token.items() if value is not None}
    if "email" not in own:
        own = own if is_email_verified(userinfo) is None else _without_verification(own)
    elif str(own["email"]).lower() != str(userinfo.get("email")).lower():
        userinfo = _without_verification(userinfo)
    return {**userinfo, **own}


def _without_verification(claims: Claims) -> dict[str, object]:
    return {name: value for name, value in claims.items() if name not in _VERIFICATIONS}


def _is_true(claim: object) -> bool:
    return str(claim).lower() in ("true", "1")  # some providers send a boolean as text
