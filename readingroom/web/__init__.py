"""The application factory, and what the blueprints share."""
