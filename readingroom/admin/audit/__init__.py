"""Will Google Scholar index each work?"""
