from typing import Any

from django.contrib import admin, messages
from django.contrib.auth import admin as auth
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest
from unfold import forms

from records.changes import change
from records.editing.admin import MergingAdmin
from records.findings import Refused, counted, error
from records.models import Revision
from staff.models import Role, Token, User

admin.site.unregister(Group)  # Roles take the place of groups.


class _Revised(MergingAdmin):
    """Users and tokens are not records, but their changes are history too."""

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, edit: bool) -> None:
        super().save_related(request, form, formsets, edit)
        names = (name for name in form.changed_data if "password" not in name)
        _revise(
            form.instance,
            edit,
            {x: [form.initial.get(x), str(form.cleaned_data[x])] for x in names},
        )


def _revise(changed: User | Token, edit: bool, changes: dict[str, Any]) -> None:
    subject = f'{type(changed).__name__} "{changed}"'
    with change() as current:
        Revision.draft(current, changed, subject, "changed" if edit else "added", changes).save()


@admin.register(User)
class UserAdmin(auth.UserAdmin, _Revised):  # type: ignore[misc]
    form = forms.UserChangeForm
    add_form = forms.UserCreationForm
    change_password_form = forms.AdminPasswordChangeForm
    list_display = ["username", "first_name", "last_name", "role", "is_active", "last_login"]
    list_filter = ["role", "is_active"]
    actions = None
    add_fieldsets = [(None, {"fields": ["username", "role", "password1", "password2"]})]
    fieldsets = [
        (None, {"fields": ["username", "password", "role", "is_active"]}),
        ("Person", {"fields": ["first_name", "last_name", "email"]}),
    ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        # Nobody can shut themselves out, and so there is always an administrator.
        return ["role", "is_active"] if obj == request.user else []

    def save_model(self, request: HttpRequest, obj: User, form: Any, edit: bool) -> None:
        obj.save()
        if not User.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exists():
            message = "That would leave no administrator. Make another user one first."
            raise Refused(error("conflict", f'User "{obj}"', message))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False  # History names its users. Make one inactive instead.


@admin.register(Token)
class TokenAdmin(_Revised):
    when_empty = "A token lets another program use the REST API, with its user's role."
    list_display = ["start", "user", "name", "read_only", "revoked", "created_at"]
    list_select_related = ["user"]
    actions = ["revoke"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["user", "name", "read_only", *(["revoked"] if obj else [])]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["user", *(["revoked"] if obj.revoked else [])] if obj else []

    def save_model(self, request: HttpRequest, obj: Token, form: Any, edit: bool) -> None:
        if edit:
            obj.save()
        else:
            messages.warning(request, f"Copy the token now; it is not shown again: {obj.issue()}")

    @admin.action(description="Revoke selected tokens", permissions=["change"])
    def revoke(self, request: HttpRequest, tokens: QuerySet[Token]) -> None:
        with change():
            for token in tokens.filter(revoked=False):
                _revise(token, edit=True, changes={"revoked": [False, True]})
            count = tokens.update(revoked=True)
        messages.success(request, f"Revoked {counted(count, 'token')}.")

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
