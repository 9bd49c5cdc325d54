# What the author of a page owes: `examples` cites these.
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
    text: An example has its common fields, and its values agree with each other.
    page: This project
    section: examples
  - id: example.sequence
    level: must
    binds: author
    apis: [jellyfish, platform]
    text: What a worked sequence says is stored is what the reference stores.
    page: This project
    section: examples
