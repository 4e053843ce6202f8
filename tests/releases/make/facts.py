"""What the tests are told about a store."""

from dataclasses import dataclass, field

from tests.releases import observing
from tests.support.stack import ADMIN_KEY


@dataclass
class Facts:
    calls: dict = field(default_factory=dict)
    verdicts: dict = field(default_factory=dict)
    questions: list = field(default_factory=list)
    passwords: dict = field(default_factory=dict)
    logins: dict = field(default_factory=dict)
    revealable: dict = field(default_factory=dict)

    def expect(self, name, key, verdict=200, **call):
        """A call for the tests to make. They make them in this order."""
        assert name not in self.calls, name
        self.calls[name] = {"secret": key["secret"] if isinstance(key, dict) else key, **call}
        self.verdicts[name] = verdict

    def ask(self, *paths, secret=ADMIN_KEY):
        self.questions += [{"path": it, "secret": secret} for it in paths]

    async def confirmed_by(self, installation):
        """Asks the release itself. That uses the keys, so save the store first."""
        saved_at = installation.now()
        async with installation.running() as stack:
            answers = await observing.answers(stack, self.questions)
            outcomes = await observing.outcomes(stack, installation.upstream, self.calls)
        for name, outcome in outcomes.items():
            assert outcome["verdict"] == self.verdicts[name], (name, outcome)
        return {
            "saved_at": saved_at,
            "settings": installation.settings,
            "admin_key": ADMIN_KEY,
            **{name: it for name, it in vars(self).items() if name != "verdicts"},
            "outcomes": outcomes,
            "answers": answers,
        }
