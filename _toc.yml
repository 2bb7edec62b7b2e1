format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/primer
      - file: book/scorecard
      - file: book/afterwards
      - file: book/your_river
      - file: book/headlines
      - file: book/assess_in_python
  - caption: Any river
    numbered: 1
    chapters:
      - {file: notebooks/river_assessment, title: "Assessment from all the data"}
  - caption: The five studies
    numbered: 1
    chapters:
      - {file: notebooks/kootenai_projection, title: "Kootenai: tags and hatchery"}
      - {file: notebooks/sacramento_harvest, title: "Sacramento: harvest"}
      - {file: notebooks/fraser_assessment, title: "Fraser: stock assessment"}
      - {file: notebooks/fraser_two_habitat, title: "Fraser: two habitats"}
      - {file: notebooks/minimum_viable_population, title: "Range-wide: viable size"}
  - caption: Together
    numbered: 1
    chapters:
      - file: book/two_answers
      - file: book/three_rivers
      - file: book/explorers
  - caption: Reference
    chapters:
      - file: book/reviewers
        sections:
          - file: book/outside_data
      - file: book/commands
      - file: book/parameters
      - file: book/tables
      - file: book/likelihood
      - file: book/library
        sections:
          - file: book/library/life_history
          - file: book/library/mark_recapture
          - file: book/library/tag_census
          - file: book/library/ages_and_lengths
          - file: book/library/trends
          - file: book/library/stock_reduction
          - file: book/library/matrix_models
          - file: book/library/viability
          - file: book/library/assessment
          - file: book/library/simulation
      - file: book/performance
      - file: book/contributing
      - file: book/glossary
      - file: book/bibliography
