"""The permissions that a role can grant, and the roles that every installation starts with."""

from typing import NamedTuple

from gateway.domain.scopes import PRIVILEGED_UPSTREAM

ADMINISTER = "admin"
READ_EVERYTHING = "admin/read"
CREATE_KEYS = "api_key/create"
CREATE_GLOBAL_KEYS = "api_key/create_global"

PERMISSIONS = {
    ADMINISTER: "Read and change everything",
    READ_EVERYTHING: "Read everything",
    CREATE_KEYS: "Hold keys",
    CREATE_GLOBAL_KEYS: f"Hold keys that belong to no project; needs {CREATE_KEYS}",
    **{
        f"upstream/{scope}": f"Hold keys that open the '{scope}' routes"
        for scope in PRIVILEGED_UPSTREAM
    },
}


class BuiltinRole(NamedTuple):
    description: str
    permissions: tuple[str, ...]


BUILTIN_ROLES = {
    "admin": BuiltinRole("Full control", tuple(PERMISSIONS)),
    "default": BuiltinRole("Held by the default owner", (CREATE_KEYS, CREATE_GLOBAL_KEYS)),
    "user": BuiltinRole("Manages their own keys", (CREATE_KEYS, CREATE_GLOBAL_KEYS)),
    "viewer": BuiltinRole("Reads everything, changes nothing", (READ_EVERYTHING,)),
}
