name: stagewright
version: @VERSION@
arch: ${ARCH}
section: science
priority: optional
# Debian demands an address, and the project has none.
maintainer: The Stagewright authors <nobody@stagewright.invalid>
description: |
  set up, move, tune and back up motorized stages
  Stagewright drives the OWIS PS 35, PS 30 and SMS 60, the Hardmeier MA4Q/MD4Q
  and the PMC PWX motion controllers, in millimetres and amperes, and reads
  OWISoft's files. It has a simulator for each controller.

  The package holds the window, stagewright, and the shell tool, stagectl.
depends:
  - ${DEPENDS}
recommends:
  - xdg-utils # opens a report in the browser
contents:
  - src: usr
    dst: /usr
    type: tree
