"""The languages in which the site speaks to readers. Commands and logs are in English."""
