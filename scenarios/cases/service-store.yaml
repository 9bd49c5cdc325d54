# Whatever is acknowledged is kept: at any size, on any date, at the same moment, and for good.
format: 1
records:
  - &prime {type: deviceEvent, subType: prime, primeTarget: cannula, volume: 0.3, time: 09:00}
  - &alarm {type: deviceEvent, subType: alarm, alarmType: low_power, time: 09:30}
  - &basal {type: basal, deliveryType: scheduled, rate: 0.85, duration: 60000, time: 10:00}
  - &suspend {type: deviceEvent, subType: status, status: suspended, reason: {suspended: manual}, time: 10:00}
  # A race may be won by luck, so each is run more than once.
  - &round-1
    - [{$series: [25, 1m, {<<: *prime, time: 2024-01-15T01:00:00Z}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 2024-01-15T02:00:00Z}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 2024-01-15T03:00:00Z}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 2024-01-15T04:00:00Z}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 2024-01-15T05:00:00Z}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 2024-01-15T06:00:00Z}]}]
  - &round-2
    - [{$series: [25, 1m, {<<: *prime, time: 2024-01-16T01:00:00Z}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 2024-01-16T02:00:00Z}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 2024-01-16T03:00:00Z}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 2024-01-16T04:00:00Z}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 2024-01-16T05:00:00Z}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 2024-01-16T06:00:00Z}]}]
  - &devices-0
    - [{$series: [25, 1m, {<<: *prime, time: 10:00, deviceId: pump-1}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 10:00, deviceId: pump-2}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 10:00, deviceId: pump-3}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 10:00, deviceId: pump-4}]}]
  - &devices-1
    - [{$series: [25, 1m, {<<: *prime, time: 11:00, deviceId: pump-1}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 11:00, deviceId: pump-2}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 11:00, deviceId: pump-3}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 11:00, deviceId: pump-4}]}]
  - &devices-2
    - [{$series: [25, 1m, {<<: *prime, time: 12:00, deviceId: pump-1}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 12:00, deviceId: pump-2}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 12:00, deviceId: pump-3}]}]
    - [{$series: [25, 1m, {<<: *prime, time: 12:00, deviceId: pump-4}]}]
cases:
  - name: service/simultaneous/one-device
    title: Six uploads for one device at once
    requirements: [store.simultaneous]
    steps: [{together: *round-1, stored: sent}, {together: *round-2, stored: sent}]
  - name: service/simultaneous/one-account
    title: Four devices of one account upload at once
    requirements: [store.simultaneous]
    steps:
      - {together: *devices-0, stored: sent}
      - {together: *devices-1, stored: sent}
      - {together: *devices-2, stored: sent}
  - name: service/simultaneous/one-data-set
    title: Six requests at once to one data set
    requirements: [store.simultaneous]
    steps:
      - {create: a}
      - {together: *round-1, into: a, requirements: [store.simultaneous, data-set.hidden-until-closed]}
      - {together: *round-2, into: a, requirements: [store.simultaneous, data-set.hidden-until-closed]}
      - {close: a, stored: sent}
  - name: service/simultaneous/continuous
    title: Six requests at once to a continuous data set
    requirements: [store.simultaneous]
    steps:
      - {create: a, with: {dataSetType: continuous, deduplicator: dataset.delete.origin}}
      - {together: *round-1, into: a, stored: sent}
  - name: service/body/bare-record
    title: A record is the whole body, and so is the resume that follows a suspend
    requirements: [store.bare-record]
    steps:
      - {send: *basal, stored: sent}
      - {send: *suspend, stored: [*basal, {<<: *suspend, annotations: [{code: status/incomplete-tuple}]}]}
      - send: {<<: *suspend, status: resumed, reason: {resumed: manual}, time: 10:20, previous: *suspend}
        stored: [*basal, {<<: *suspend, duration: 1200000, reason: {suspended: manual, resumed: manual}}]
  - name: service/body/bare-record
    title: A record is the whole body, where a list belongs
    requirements: [open.whole-or-nothing]
    apis: [platform]
    steps: [{send: *basal, answer: rejected, or: [{stored: sent}]}]
  - name: service/body/no-user-id
    title: An upload that names no account goes to the caller's own, and needs a token
    requirements: [batch.whole]
    apis: [jellyfish]
    steps:
      - {send: [*prime], spelling: no-user-id, stored: sent}
      - {send: [*alarm], spelling: no-user-id, as: no-token, answer: [unauthenticated, forbidden, rejected],
         requirements: [access.token-required]}
  - name: service/body/over-a-thousand
    title: One request of 2,001 records
    requirements: [store.large-request]
    apis: [jellyfish]
    steps:
      - &large
        send: [{$series: [2001, 5m, *prime]}]
        stored: sent
        or: [{answer: [rejected, too-large], warns: [store.over-a-thousand]}]
  - name: service/body/over-a-thousand
    title: One request of 2,001 records
    requirements: [store.large-request]
    steps: [{<<: *large, with: {deduplicator: none}}]
  - name: service/dates/recent
    title: Records from this minute, today, this week and this month
    requirements: [store.recent-dates]
    steps:
      - send: [{<<: *prime, time: $now}, {<<: *basal, time: $now-5m}, {<<: *alarm, time: $now-2h},
               {<<: *prime, time: $now-1d}, {<<: *prime, time: $now-6d}, {<<: *alarm, time: $now-27d},
               {<<: *prime, time: $now-80d}]
        stored: sent
      - read: {deviceId: $device, startDate: $now-5m.000Z}
        returns: [{<<: *prime, time: $now}, {<<: *basal, time: $now-5m}]
        requirements: [read.by-date]
  - name: service/dates/today
    title: A record of this minute, on any endpoint
    requirements: [store.recent-dates]
    steps: [{send: [{<<: *alarm, time: $now}], stored: sent}]
  # With --snapshot, the records of each case under service/ids also go in under a fixed device id.
  - name: service/ids/core
    title: A record of each kind gets an id of its own
    requirements: [common.id]
    steps:
      - send:
          - *prime
          - *alarm
          - &change {type: deviceEvent, subType: reservoirChange, time: 09:40}
          - &calibration {type: deviceEvent, subType: calibration, units: mmol/L, value: 6, time: 09:45}
          - &clock
            {type: deviceEvent, subType: timeChange, time: 09:50,
             change: {from: 2024-01-15T09:49:00, to: 2024-01-15T09:50:00, agent: manual}}
          - &status {<<: *suspend, duration: 60000, reason: {suspended: manual, resumed: manual}}
          - *basal
          - &temp {type: basal, deliveryType: temp, rate: 0.4, duration: 60000, time: 10:00, deviceId: second}
          - &paused {type: basal, deliveryType: suspend, duration: 60000, time: 10:00, deviceId: third}
        stored:
          [*prime, *alarm, *change, *calibration, *clock, *basal, *temp, *paused,
           {<<: *status, annotations: [{$optional: {code: status/incomplete-tuple}}]}]
  - name: service/ids/full
    title: A bolus and a reading of each kind get ids of their own
    scope: full
    requirements: [common.id]
    steps:
      - send:
          - {type: bolus, subType: normal, normal: 2.5, time: 10:00}
          - {type: bolus, subType: square, extended: 1, duration: 1800000, time: 11:00}
          - {type: bolus, subType: dual/square, normal: 1, extended: 1, duration: 1800000, time: 12:00}
          - {type: cbg, units: mmol/L, value: 6.4, time: 10:00}
          - {type: smbg, units: mmol/L, value: 6.1, time: 10:00}
          - {type: bloodKetone, units: mmol/L, value: 0.4, time: 10:00}
        stored: sent
  - name: service/last-read
    title: After all the other cases, the first ones' records are still there
    requirements: [store.lasting]
    steps: [{send: [*prime], stored: sent, requirements: [batch.whole]}, {read_again: true}]
