import secrets
from argparse import Namespace

from records.changes import change
from records.findings import Refused, error, listing
from records.terminal import complain, say
from staff.models import Role, Token, User

FIRST_USER = "admin"


def first_login() -> str:
    """Make the first user if there is none, and return the words that tell how to log in."""
    with change():
        if User.objects.exists():
            return ""
        secret = _new_password(User(username=FIRST_USER, role=Role.ADMINISTRATOR))
    return f"Log in as {FIRST_USER} with the password {secret}"


def _new_password(user: User) -> str:
    secret = secrets.token_hex(8)
    user.set_password(secret)
    user.save()
    return secret


def _user(name: str) -> User:
    if name == FIRST_USER and (login := first_login()):
        complain(login)
    active = User.objects.filter(is_active=True)
    if user := active.filter(username=name).first():
        return user
    known = listing(active.values_list("username", flat=True)) or FIRST_USER
    message = f"There is no such active user. Use {known}, or add one in the web admin."
    raise Refused(error("unknown-name", f'User "{name}"', message))


def token(args: Namespace) -> None:
    say(Token(user=_user(args.user), name="command line", read_only=args.read_only).issue())


def password(args: Namespace) -> None:
    if args.user == FIRST_USER:
        first_login()
    say(_new_password(_user(args.user)))
