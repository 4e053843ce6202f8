"""What the tests are told about a store."""

from dataclasses import dataclass, field

from tests.releases import observing
from tests.support.stack import ADMIN_KEY


@dataclass
class Facts:
    calls: dict = field(default_factory=dict)
    verdicts: dict = field(default_factory=dict)
    questions: list = field(default_factory=list)
    not_exported: list = field(default_factory=list)
    passwords: dict = field(default_factory=dict)
    logins: dict = field(default_factory=dict)
    revealable: dict = field(default_factory=dict)
    sign_ins: dict = field(default_factory=dict)
    invitations: dict = field(default_factory=dict)
    webhooks: list = field(default_factory=list)

    def expect(self, name, key, verdict=200, **call):
        """A call for the tests to make. They make them in this order."""
        assert name not in self.calls, name
        self.calls[name] = {"secret": key["secret"] if isinstance(key, dict) else key, **call}
        self.verdicts[name] = verdict

    def ask(self, *paths, secret=ADMIN_KEY, is_exported=True):
        self.questions += [{"path": path, "secret": secret} for path in paths]
        self.not_exported += () if is_exported else paths

    async def confirmed_by(self, installation):
        """Asks the release itself. That uses the keys, so save the store first."""
        saved_at = installation.now()
        async with installation.running() as stack:
            answers = await observing.answers(stack, self.questions)
            outcomes = await observing.outcomes(stack, installation.peers, self.calls)
        askers = {question["secret"][-4:] for question in self.questions}
        for key in answers["/api/admin/keys?limit=1000"]["items"]:
            if key["last4"] in askers:  # asking is a use, which is noted once a minute
                del key["last_used_at"]
        for name, outcome in outcomes.items():
            assert outcome["verdict"] == self.verdicts[name], (name, outcome)
        return {
            "saved_at": saved_at,
            "peers_url": installation.peers.url,
            "settings": installation.settings,
            "admin_key": ADMIN_KEY,
            **{name: value for name, value in vars(self).items() if name != "verdicts"},
            "outcomes": outcomes,
            "answers": answers,
        }
