# A closed-loop app with a pod, after the way that Loop uploads. It is no particular product, and
# all its values are unconfirmed. Copy this file to change them.
format: 1
manufacturer: Example
model: Closed-loop app
device_id: ExampleLoop-########
rates: {step: 0.05, least: 0.05, most: 20}
boluses: {kinds: [normal, automated], step: 0.05, most: 30, per_minute: 1.5}
overrides: [sleep, physicalActivity, preprandial, custom]
has_sensor: true
temps: {by: [rate], most_percent: 100, longest: 12h, decimals: 2, truncated: true, survives_suspend: false}
alarms: {low_insulin: warns, other: warns, no_insulin: stops, occlusion: stops}
pod: {warns_before_expiry: 8h}
auto_mode: {name: Default, interval: 5m, step: 0.05, follows_glucose: true}
app: {name: org.example.loop, uploads_every: 5m, deleted_share: 0.1}
