"""Who a REST request is from, and what it may do."""

from typing import Any

from drf_spectacular.authentication import TokenScheme
from rest_framework import authentication, exceptions, permissions

from staff.models import Token, User


class TokenAuthentication(authentication.TokenAuthentication):
    """`Authorization: Token SECRET`, or `Bearer SECRET`."""

    def authenticate(self, request: Any) -> tuple[User, Token] | None:
        keyword, _, secret = request.headers.get("Authorization", "").partition(" ")
        if keyword.lower() not in ("token", "bearer"):
            return None
        valid = Token.objects.filter(revoked=False, user__is_active=True).select_related("user")
        if token := valid.filter(digest=Token.hashed(secret.strip())).first():
            return token.user, token
        raise exceptions.AuthenticationFailed(
            "This token is unknown or revoked. Get a new one with: fleetplug token USER"
        )


class Scheme(TokenScheme):
    target_class = "staff.authentication.TokenAuthentication"
    priority = 1


class RolePermission(permissions.BasePermission):
    message = "Your role, or a read-only token, does not allow this."

    def has_permission(self, request: Any, view: Any) -> bool:
        if not request.user.is_authenticated:
            return False
        if request.method in permissions.SAFE_METHODS:
            return True
        if request.auth and request.auth.read_only:
            return False
        if (queryset := getattr(view, "queryset", None)) is None:
            return bool(request.user.has_perm("fleet.change_customer"))
        options = queryset.model._meta
        return bool(request.user.has_perm(f"{options.app_label}.change_{options.model_name}"))
