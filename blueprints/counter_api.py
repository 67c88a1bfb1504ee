"""Usage."""

from flask import Blueprint

blueprint = Blueprint("counter_api", __name__)
