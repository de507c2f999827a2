# For configuration.yaml, where Home Assistant can run epctl and its user is in the group epaper.
# From a container or another machine, use the HTTP or the MQTT bridge.
#
# Home Assistant fills in the template and then splits it into words, with no shell. The replace()
# keeps an apostrophe in a value from ending its word.
shell_command:
  epaper_kitchen: >-
    epctl card --title Kitchen --icon silverware-fork-knife --no-wait --stale-after 1h
    'Temp={{ states("sensor.kitchen_temperature") | replace("'", "'\"'\"'") }}'
    :unit=°C :icon=thermometer
    'Humidity={{ states("sensor.kitchen_humidity") | replace("'", "'\"'\"'") }}'
    :unit=% :icon=water-percent :bar
    'Door={{ {"on": "open", "off": "shut"}.get(states("binary_sensor.back_door"), "unknown") }}'
    :icon=door :alert={{ is_state("binary_sensor.back_door", "on") }}
  epaper_notice: >-
    epctl text --layer notice --z 10 --ttl 10m --invert --urgent --no-wait
    -- '{{ message | replace("'", "'\"'\"'") }}'

automation:
  - alias: Kitchen panel
    triggers:
      - trigger: state
        entity_id:
          - sensor.kitchen_temperature
          - sensor.kitchen_humidity
          - binary_sensor.back_door
      # A post that changes nothing costs no refresh, and tells the daemon that we are alive.
      - trigger: time_pattern
        minutes: /15
    mode: queued
    actions:
      - action: shell_command.epaper_kitchen
