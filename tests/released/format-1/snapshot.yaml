format: 1
snapshot:
  jellyfish/chain/cut/by-a-millisecond:
    case:
      requests: '#e2db5234'
    step 1:
      reply: accepted, HTTP 200
      adds: id
      basal/scheduled at 2024-01-15T10:00:00.000Z: duration 7199999; expectedDuration 7200000
      basal/scheduled at 2024-01-15T11:59:59.999Z: previous dropped
      times like: '0000-00-00T00:00:00.000Z'
  jellyfish/chain/cut/by-schedule-switch:
    case:
      requests: '#c37f42c9'
    step 1:
      reply: accepted, HTTP 200
      adds: id
      basal/scheduled at 2024-01-15T10:00:00.000Z: duration 1800000; expectedDuration 7200000
      basal/scheduled at 2024-01-15T10:30:00.000Z: previous dropped
      times like: '0000-00-00T00:00:00.000Z'
  jellyfish/chain/cut/by-suspend:
    case:
      requests: '#d6106789'
    step 1:
      reply: accepted, HTTP 200
      adds: id
      basal/scheduled at 2024-01-15T10:00:00.000Z: duration 2700000; expectedDuration 7200000
      basal/suspend at 2024-01-15T10:45:00.000Z: previous dropped
      times like: '0000-00-00T00:00:00.000Z'
  jellyfish/chain/cut/by-temp:
    case:
      requests: '#7d038e3b'
    step 1:
      reply: accepted, HTTP 200
      adds: id
      basal/scheduled at 2024-01-15T10:00:00.000Z: as sent
      times like: '0000-00-00T00:00:00.000Z'
    step 2:
      reply: accepted, HTTP 200
      basal/scheduled at 2024-01-15T10:00:00.000Z: duration 1800000; expectedDuration 7200000
      basal/temp at 2024-01-15T10:30:00.000Z: previous dropped
  jellyfish/chain/cut/each-in-turn:
    case:
      requests: '#5aa998b2'
    step 1:
      reply: accepted, HTTP 200
      adds: id
      basal/scheduled at 2024-01-15T10:00:00.000Z: as sent
      times like: '0000-00-00T00:00:00.000Z'
    step 2:
      reply: accepted, HTTP 200
      basal/scheduled at 2024-01-15T10:00:00.000Z: duration 1800000; expectedDuration 7200000
      basal/temp at 2024-01-15T10:30:00.000Z: previous dropped
    step 3:
      reply: accepted, HTTP 200
      basal/suspend at 2024-01-15T10:45:00.000Z: previous dropped
      basal/temp at 2024-01-15T10:30:00.000Z: duration 900000; expectedDuration 3600000; previous dropped
  jellyfish/chain/cut/suspend-ended-early:
    case:
      requests: '#5b0f2e55'
    step 1:
      reply: accepted, HTTP 200
      adds: id
      basal/scheduled at 2024-01-15T10:49:00.000Z: previous dropped
      basal/suspend at 2024-01-15T10:45:00.000Z: duration 240000; expectedDuration 600000
      times like: '0000-00-00T00:00:00.000Z'
  jellyfish/chain/cut/to-nothing:
    case:
      requests: '#1197fd48'
    step 1:
      reply: accepted, HTTP 200
      adds: id
      basal/scheduled at 2024-01-15T10:00:00.000Z: duration 0; expectedDuration 7200000
      basal/temp at 2024-01-15T10:00:00.000Z: previous dropped
      times like: '0000-00-00T00:00:00.000Z'
