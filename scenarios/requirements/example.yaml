# What the author of documentation owes: `examples` cites these.
format: 1
requirements:
  - id: example.json
    level: must
    binds: author
    apis: [jellyfish, platform]
    text: An example is JSON, apart from comments.
    page: This project
    section: examples
  - id: example.valid
    level: must
    binds: author
    apis: [jellyfish, platform]
    text: An example meets the schema of the form that its page presents it in.
    page: This project
    section: examples
  - id: example.complete
    level: should
    binds: author
    apis: [jellyfish, platform]
    text: An example has its common fields, its values agree with each other, and JSON beside it is well formed.
    page: This project
    section: examples
  - id: example.sequence
    level: must
    binds: author
    apis: [jellyfish, platform]
    text: What a worked sequence says is stored is what the reference stores.
    page: This project
    section: examples
  - id: example.spelling
    level: must
    binds: author
    apis: [jellyfish, platform]
    text: An example spells each key as the data model, or its own schema, spells it.
    page: This project
    section: examples
  - id: example.known-fields
    level: should
    binds: author
    apis: [jellyfish, platform]
    text: An example of a record has only fields that the data model has.
    page: This project
    section: examples
  - id: example.consistent
    level: must
    binds: author
    apis: [jellyfish, platform]
    text: An example of a record passes the checks on time, units and ranges that an upload of it would get.
    page: This project
    section: examples
  - id: example.accepted
    level: should
    binds: author
    apis: [jellyfish, platform]
    text: An example of an upload is one that the deployed service takes.
    page: This project
    section: examples
  - id: example.own-schema
    level: must
    binds: author
    apis: [jellyfish, platform]
    text: An example in an OpenAPI or JSON Schema file meets the schema that it illustrates.
    page: This project
    section: examples
  - id: example.formats
    level: should
    binds: author
    apis: [jellyfish, platform]
    text: An example in an OpenAPI or JSON Schema file has the formats that its schema names.
    page: This project
    section: examples
  - id: schema.readable
    level: must
    binds: author
    apis: [jellyfish, platform]
    text: Each `$ref` of a published schema leads somewhere, each keyword is spelt rightly and has a value of the right kind, and no limits cross.
    page: This project
    section: examples
  - id: schema.agrees
    level: must
    binds: author
    apis: [jellyfish, platform]
    text: A published schema of a record states no range, choice, type or required field that both sets of rules contradict.
    page: This project
    section: examples
  - id: schema.complete
    level: should
    binds: author
    apis: [jellyfish, platform]
    text: A published schema of a record states the limits that the reference has and none that do nothing, and holds under both sets of rules.
    page: This project
    section: examples
