format: jb-book
root: book/index
parts:
  - caption: The model
    chapters:
      - file: notebooks/single_diode
      - file: book/explorer
  - caption: Five papers
    chapters:
      - file: notebooks/ma2014
      - file: notebooks/mohapatra2017
      - file: notebooks/ramana2015
      - file: notebooks/jha2017_flowcharts
      - file: notebooks/jha2017_levels
      - file: notebooks/scorecard
      - file: notebooks/errata
  - caption: Beyond the papers
    chapters:
      - file: notebooks/family
      - file: notebooks/contest
      - file: notebooks/your_module
      - file: notebooks/measurements
      - file: notebooks/shade
      - file: notebooks/annual_energy
  - caption: Reference
    chapters:
      - file: book/reference/bibliography
