from django.urls import path

from dispatch import views

urlpatterns = [
    path("board/", views.status_board, name="board"),
    path("board/<int:pk>/log/", views.log, name="call-log"),
    path("board/<int:pk>/drivers/", views.drivers, name="drivers"),
]
