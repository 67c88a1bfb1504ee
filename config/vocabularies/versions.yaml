# Which version of a work its files are. The IRIs are COAR's version types.
- label: Preprint
  iri: http://purl.org/coar/version/c_71e4c1898caa6e32
  variants:
    [Pre-print, Submitted, Submitted version, Submitted manuscript, submittedVersion, SMUR, AO,
     Author's original, info:eu-repo/semantics/submittedVersion,
     http://purl.org/coar/version/c_b1a7d7d4d402bcce, http://purl.org/coar/resource_type/c_816b,
     http://purl.org/spar/fabio/Preprint]
- label: Accepted manuscript
  iri: http://purl.org/coar/version/c_ab4af688f83e57aa
  variants:
    [Postprint, Post-print, Accepted, Accepted version, acceptedVersion, AM, AAM,
     Author's accepted manuscript, Author accepted manuscript,
     info:eu-repo/semantics/acceptedVersion, http://purl.org/spar/fabio/Postprint]
- label: Published version
  iri: http://purl.org/coar/version/c_970fb48d4fbd8a85
  variants:
    [Published, Publisher's version, Publisher version, Final published version, publishedVersion,
     Version of record, VoR, info:eu-repo/semantics/publishedVersion]
