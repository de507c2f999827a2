# A layout
---
base: &base {weight: 2, title: "Rain", color: '#f00'}
column:
  - row:
      - <<: [*base]
        chart: [4, 7.0, ~, -2]
      - text: !!str 12
  - markdown: |
      - [ ] Bins
...
