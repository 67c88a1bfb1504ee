"""The derived index behind listings, search, sitemaps and harvesting."""
