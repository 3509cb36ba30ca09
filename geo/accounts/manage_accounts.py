"""Creates and updates accounts and API tokens, for both the command line and the admin."""

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction

from geo.accounts import change_log
from geo.accounts.change_log import Actor
from geo.accounts.models import Account, SignInAttempt, Token
from geo.errors import BadValue


@transaction.atomic
def save(actor: Actor, account: Account, password: str | None = None) -> Account:
    """A new password ends the account's sessions, and lifts a lock-out."""
    stored = Account.objects.filter(pk=account.pk).first()
    try:
        account.full_clean(exclude=["password"])
        if password is not None:
            validate_password(password, account)
    except ValidationError as error:
        raise BadValue(" ".join(error.messages)) from None
    if password is not None:
        account.set_password(password)
        SignInAttempt.objects.filter(username=account.username).delete()
    account.save()
    after = change_log.state(account) | ({} if password is None else {"password": "set"})
    change_log.write(actor, account, change_log.state(stored) if stored else None, after)
    return account


@transaction.atomic
def issue_token(actor: Actor, account: Account, label: str = "") -> str:
    token, secret = Token.objects.issue(account, label)
    change_log.write(actor, token, None, change_log.state(token))
    return secret


@transaction.atomic
def revoke(actor: Actor, token: Token) -> None:
    change_log.write(actor, token, change_log.state(token), None)
    token.delete()
