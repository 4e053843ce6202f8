"""h2oGPTe. A collection is a project, and a global key has the scope `*`."""

from admin_api.compat.h2ogpte import keys, people
from admin_api.compat.h2ogpte.shapes import api

__all__ = ["api", "keys", "people"]  # importing the two declares their routes
