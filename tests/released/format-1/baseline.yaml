format: 1
known:
  - reason: We keep the timer in the payload for now
    cases: [jellyfish/tuple/timed/ended-early]
