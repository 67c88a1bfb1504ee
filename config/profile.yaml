# The profile: which works there are, which fields they have, and where each field goes.
# A site's own PROFILE file is laid over this one. docs/data-model.md explains every key.

# Whether Citation works get Scholar tags. Scholar does not want pages that lack a full text.
tag_citations: false

# Values of dcterms:accessRights that leave files open. Any other value closes them.
open_access_rights:
  - open
  - open access
  - openAccess
  - public
  - unrestricted
  - info:eu-repo/semantics/openAccess
  - http://purl.org/coar/access_right/c_abf2
  - http://purl.org/eprint/accessRights/OpenAccess
  - http://publications.europa.eu/resource/authority/access-right/PUBLIC

# Values of dcterms:accessRights that close files to all but readers on campus.
campus_access_rights: []

# A site's own rules, by class or by property. docs/access.md explains them.
access: {required: [], hidden: [], closed: [], campus: []}

fields:
  title:
    {property: dcterms:title, alternatives: [dc:title], label: Title, syntax: line,
     brief: true, tags: [citation_title]}
  subtitle: {property: fabio:hasSubtitle, alternatives: [bf:subtitle], label: Subtitle, syntax: line}
  alternative_title: {property: dcterms:alternative, label: Alternative Title, syntax: line}
  author:
    {property: relators:aut, alternatives: [dc:creator, dcterms:creator], label: Author,
     syntax: name, facet: true, brief: true, tags: [citation_author]}
  abstract:
    {property: dcterms:abstract, alternatives: [dc:description, dcterms:description],
     label: Abstract, syntax: paragraphs, brief: true,
     tags: [citation_abstract, dcterms.abstract]}
  type: {property: edm:hasType, label: Type, facet: true}
  genre: {property: dcterms:type, alternatives: [dc:type], label: Genre, tags: [dcterms.type]}
  date_publication:
    {property: dcterms:issued, alternatives: [dcterms:created, dcterms:date, dc:date],
     label: Publication Date, syntax: date, facet: true,
     tags: [citation_date, citation_publication_date]}
  journal_title:
    {property: dcterms:isPartOf, label: Journal Title, syntax: stripped,
     tags: [citation_journal_title]}
  book_title:
    {property: dcterms:isPartOf, label: Book Title, syntax: stripped,
     tags: [citation_inbook_title]}
  part_of: {property: dcterms:isPartOf, label: Part Of, syntax: stripped, hide_accounts: true}
  conference:
    {property: bibo:presentedAt, label: Conference, syntax: stripped,
     tags: [citation_conference_title]}
  # Scholar takes one conference title, so this field has the tag only where the one above is empty.
  proceedings:
    {property: dcterms:isPartOf, label: Proceedings, syntax: stripped,
     tags: [citation_conference_title]}
  journal_volume: {property: bibo:volume, label: Journal Volume, tags: [citation_volume]}
  journal_issue: {property: bibo:issue, label: Journal Issue, tags: [citation_issue]}
  journal_page_start:
    {property: bibo:pageStart, label: Journal page start, tags: [citation_firstpage]}
  journal_page_end: {property: bibo:pageEnd, label: Journal page end, tags: [citation_lastpage]}
  page_start: {property: bibo:pageStart, label: First page, tags: [citation_firstpage]}
  page_end: {property: bibo:pageEnd, label: Last page, tags: [citation_lastpage]}
  report_number:
    {property: bibo:number, label: Report Number, tags: [citation_technical_report_number]}
  release: {property: schema:version, alternatives: [schema:softwareVersion], label: Release}
  degree: {property: bibo:degree, label: Degree, facet: true}
  date_degree:
    {property: frapo:hasMilestone, label: Degree Date, syntax: date, tags: [citation_date]}
  grantor:
    {property: relators:dgg, label: Degree Grantor, admin_only: true,
     tags: [citation_dissertation_institution, citation_author_institution]}
  department: {property: vivo:departmentOrSchool, label: Department, facet: true}
  advisor: {property: relators:ths, label: Advisor, syntax: name, facet: true}
  committee_member: {property: relators:dgs, label: Committee Member, syntax: name}
  editor: {property: relators:edt, label: Editor, syntax: name, tags: [citation_editor]}
  contributor:
    {property: dcterms:contributor, alternatives: [dc:contributor], combine: true,
     label: Contributor, syntax: name, hide_accounts: true}
  publisher:
    {property: relators:pbl, alternatives: [dc:publisher, dcterms:publisher], label: Publisher,
     syntax: stripped, tags: [citation_publisher]}
  place: {property: relators:pup, label: Place of Publication}
  isbn: {property: bibo:isbn, label: ISBN, syntax: isbn, tags: [citation_isbn]}
  issn:
    {property: bibo:issn, alternatives: [bibo:eissn], combine: true, label: ISSN, syntax: issn,
     tags: [citation_issn]}
  purchase_link: {property: frapo:purchasesFrom, label: Buy a Copy}
  citation:
    {property: dcterms:bibliographicCitation, label: Original Citation, syntax: stripped,
     hide_accounts: true}
  extent: {property: dcterms:extent, label: Extent, hide_accounts: true}
  doi:
    property: bibo:doi
    alternatives:
      - http://prismstandard.org/namespaces/basic/3.0/doi
      - http://prismstandard.org/namespaces/basic/2.1/doi
      - http://prismstandard.org/namespaces/basic/2.0/doi
      - http://prismstandard.org/namespaces/1.2/basic/doi
      - dcterms:identifier
      - dc:identifier
    label: DOI
    syntax: doi
    tags: [citation_doi]
  handle:
    {property: bibo:handle, alternatives: [dcterms:identifier, dc:identifier],
     label: Handle or ARK, syntax: handle}
  replaced_by: {property: dcterms:isReplacedBy, label: Replaced By, syntax: work}
  replaces: {property: dcterms:replaces, label: Replaces, syntax: work}
  has_version: {property: dcterms:hasVersion, label: Other Version, syntax: work}
  version_of: {property: dcterms:isVersionOf, label: Version Of, syntax: work}
  references: {property: dcterms:references, label: References, syntax: work}
  relation: {property: dcterms:relation, label: See Also, syntax: work}
  related_article: {property: frapo:hasOutput, label: Related Article, syntax: work}
  link:
    {property: schema:url, label: Link to Full Text, syntax: url,
     tags: [citation_fulltext_html_url]}
  orcidID: {property: frapo:hasORCID, label: Orcid ID, syntax: orcid, tags: [citation_author_orcid]}
  classification: {property: dbo:classification, label: Classification, facet: true}
  college: {property: dbo:college, label: College, facet: true}
  discipline:
    {property: "http://dbpedia.org/ontology/academicDiscipline", label: Discipline, facet: true,
     tags: [citation_keywords]}
  keywords:
    {property: ids:keyword, alternatives: [schema:keywords], label: Keyword,
     tags: [citation_keywords]}
  subject:
    {property: dcterms:subject, alternatives: [dc:subject], label: Subject, facet: true,
     tags: [citation_keywords]}
  place_covered: {property: dcterms:spatial, label: Place Covered}
  period_covered: {property: bf:capture, label: Period Covered}
  period: {property: dcterms:temporal, label: Period, hide_accounts: true}
  funder: {property: frapo:isFundedBy, alternatives: [schema:funder], label: Funder}
  funder_id: {property: frapo:hasFunderIdentifier, label: Funder Identifier}
  grant: {property: frapo:hasGrantNumber, label: Grant}
  language:
    {property: dcterms:language, alternatives: [dc:language], label: Language, syntax: language,
     tags: [citation_language]}
  notes: {property: skos:note, label: Note, syntax: line}
  date_submission:
    {property: dcterms:dateSubmitted, label: Submission Date, syntax: date,
     tags: [citation_online_date]}
  date_embargo: {property: fabio:hasEmbargoDate, label: Embargo Date, syntax: date}
  version: {property: oaire:version, label: Version, vocabulary: vocabularies/versions.yaml}
  license: {property: dcterms:license, alternatives: [schema:license], label: License, syntax: rights}
  rights:
    {property: dcterms:rights, alternatives: [edm:rights, dc:rights], combine: true, label: Rights,
     syntax: rights}

# A site's own field or type of one of these names takes its place, and is not merged with it.
replaceable:
  fields:
    [alternative_title, book_title, report_number, release, issn, handle, related_article,
     place_covered, period_covered, funder, funder_id, grant, version,
     replaced_by, replaces, has_version, version_of, references, relation,
     contributor, citation, extent, period, part_of, subtitle, proceedings]
  types: [Book Chapter, Dataset, Video, Audio, Image, Poster, Presentation, Software, Archival Item]
  # These read general properties, and give up those that a site gives to any other field.
  general: [genre, doi, contributor, citation, extent, period]

# Where a work's genre and its fields fit several types, the first type listed wins.
types:
  Thesis:
    extends: Other
    kind: thesis
    names:
      [Dissertation, Doctoral Dissertation, Doctoral Thesis, PhD Thesis, Masters Thesis,
       Master's Thesis, Master Thesis, Bachelor Thesis, Honors Thesis, Thesis or Dissertation, ETD,
       bibo:Thesis, fabio:Thesis, fabio:DoctoralThesis, fabio:MastersThesis, fabio:BachelorsThesis,
       coar:c_46ec, coar:c_db06, coar:c_bdcc, coar:c_7a1f,
       info:eu-repo/semantics/doctoralThesis, info:eu-repo/semantics/masterThesis,
       info:eu-repo/semantics/bachelorThesis]
    implied_by: [degree, grantor]
    cover: true
    hide_original: true
    institution_field: grantor
    fields:
      {grantor: 1, date_degree: 1, degree: 1, department: 1-n, advisor: 1-n, committee_member: 0-n}
    tags: {publisher: []}

  Conference Proceeding:
    extends: Other
    kind: conference
    names:
      [Conference Proceedings, Conference Paper, Proceedings Paper, fabio:ConferencePaper,
       fabio:ProceedingsPaper, fabio:ConferenceProceedings, bibo:Proceedings,
       coar:c_5794, coar:c_f744]
    implied_by: [conference]
    fields:
      {conference: 0-1, proceedings: 0-1, journal_volume: 0-1, isbn: 0-n, publisher: 0-1,
       editor: 0-n, page_start: 0-1, page_end: 0-1, issn: 0-n}

  Technical Report:
    extends: Other
    kind: report
    names:
      [Report, Research Report, Tech Report, Working Paper, bibo:Report, fabio:Report,
       fabio:TechnicalReport, fabio:ReportDocument, fabio:WorkingPaper,
       coar:c_18gh, coar:c_93fc, coar:c_18ws, coar:c_8042,
       info:eu-repo/semantics/report, info:eu-repo/semantics/workingPaper]
    cover: true
    hide_original: true
    institution_field: publisher
    fields: {publisher: 0-1, report_number: 0-1, issn: 0-n}
    tags: {publisher: [citation_technical_report_institution]}

  Article:
    extends: Other
    kind: article
    names:
      [Journal Article, Research Article, Preprint, Postprint, bibo:Article, bibo:AcademicArticle,
       fabio:Article, fabio:JournalArticle, fabio:Preprint, schema:ScholarlyArticle,
       coar:c_6501, coar:c_2df8fbb1, coar:c_dcae04bc, coar:c_816b]
    implied_by: [journal_title]
    cover: true
    fields:
      {abstract: 1-n, journal_title: 1, journal_volume: 0-1, journal_issue: 0-1,
       journal_page_start: 0-1, journal_page_end: 0-1, issn: 0-n}

  Book Chapter:
    extends: Other
    kind: chapter
    names:
      [Chapter, Book Section, Book Part, Part of Book, Contribution to Book, bibo:Chapter,
       bibo:BookSection, fabio:BookChapter, schema:Chapter, coar:c_3248,
       info:eu-repo/semantics/bookPart]
    cover: true
    fields:
      {book_title: 1, editor: 0-n, isbn: 0-n, issn: 0-n, place: 0-n, page_start: 0-1, page_end: 0-1}

  Book:
    extends: Other
    kind: book
    names: [Monograph, bibo:Book, bibo:EditedBook, fabio:Book, schema:Book, coar:c_2f33]
    implied_by: [isbn]
    cover: true
    fields: {isbn: 1-n, publisher: 0-1, place: 1-n, editor: 0-n, purchase_link: 0-n}

  Citation:
    extends: Other
    kind: article
    fields:
      {journal_title: 0-1, journal_volume: 0-1, journal_issue: 0-1, journal_page_start: 0-1,
       journal_page_end: 0-1, publisher: 0-1, link: 1, issn: 0-n}

  # Scholar takes none of the rest.
  Dataset:
    extends: Other
    kind: dataset
    scholar: false
    names:
      [Data, Research Data, dcmitype:Dataset, fabio:Dataset, schema:Dataset, coar:c_ddb1,
       "http://www.w3.org/ns/dcat#Dataset"]
    fields: {link: 0-1, release: 0-1, place_covered: 0-n, period_covered: 0-n}
    alternatives: {author: [relators:ctb]}

  Software:
    extends: Other
    kind: software
    scholar: false
    names:
      [Code, Source Code, Software or Program Code, dcmitype:Software, fabio:ComputerProgram,
       schema:SoftwareSourceCode, schema:SoftwareApplication, coar:c_5ce6, coar:c_c950]
    fields: {link: 0-1, release: 0-1}

  Poster:
    extends: Other
    kind: poster
    scholar: false
    names: [Conference Poster, fabio:ConferencePoster, schema:Poster, coar:c_6670, coar:c_18co]
    fields: {link: 0-1, conference: 0-1, place: 0-n}

  Presentation:
    extends: Other
    kind: presentation
    scholar: false
    names:
      [Conference Presentation, Slides, Lecture, bibo:Slideshow, fabio:Presentation,
       schema:PresentationDigitalDocument, coar:R60J-J5BD, coar:c_8544]
    fields: {link: 0-1, conference: 0-1, place: 0-n}

  Video:
    extends: Other
    kind: video
    scholar: false
    names:
      [Moving Image, Video Recording, Film, dcmitype:MovingImage, bibo:Film, fabio:MovingImage,
       schema:VideoObject, coar:c_12ce, coar:c_8a7e]
    fields: {link: 0-1, part_of: 0-n}

  Audio:
    extends: Other
    kind: audio
    scholar: false
    names:
      [Sound, Sound Recording, Audio Recording, dcmitype:Sound, bibo:AudioDocument,
       fabio:SoundRecording, schema:AudioObject, coar:c_18cc]
    fields: {link: 0-1, part_of: 0-n}

  Image:
    extends: Other
    kind: image
    scholar: false
    names:
      [Still Image, Photograph, dcmitype:Image, dcmitype:StillImage, bibo:Image, fabio:StillImage,
       schema:ImageObject, coar:c_c513, coar:c_ecc8, Photographs, Drawing, Drawings, Painting,
       Paintings, Postcard, Postcards, Map, Maps, Cartographic, Cartographic Material, bibo:Map,
       schema:Map, coar:c_12cc, coar:c_12cd]
    fields: {link: 0-1, place_covered: 0-n, part_of: 0-n}

  Archival Item:
    extends: Other
    kind: other
    scholar: false
    names:
      [Archival Material, Personal Correspondence, Diary, Diaries, Scrapbook, Scrapbooks, Ephemera,
       Sheet Music, Physical Object, dcmitype:PhysicalObject]
    fields: {link: 0-1, place_covered: 0-n, part_of: 0-n}

  Other:
    kind: other
    scholar: false
    names:
      [Dataset, Data, Audio, Video, Image, Poster, Presentation, Software, Newsletter,
       Meeting Minutes, fabio:Dataset, coar:c_ddb1, coar:c_1843]
    fields:
      {title: 1, author: 1-n, abstract: 0-n, type: 1-n, genre: 0-n, date_publication: 1,
       date_submission: 1, date_embargo: 0-1, doi: 0-1, orcidID: 0-n, classification: 1,
       college: 0-n, discipline: 1-n, keywords: 0-n, subject: 0-n, language: 0-n, notes: 0-n,
       license: 0-n, rights: 0-n, publisher: 0-1, alternative_title: 0-n,
       handle: 0-n, funder: 0-n, funder_id: 0-n, grant: 0-n, version: 0-1,
       replaced_by: 0-n, replaces: 0-n, has_version: 0-n, version_of: 0-n, references: 0-n,
       relation: 0-n, related_article: 0-n, contributor: 0-n, citation: 0-n, extent: 0-n,
       period: 0-n, subtitle: 0-n}
