<?xml version="1.0" encoding="UTF-8"?>
<!-- Our own files end in .toml. Claiming that would take every other TOML file from the text editor. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-owisoft-parameters">
    <comment>OWISoft axis parameters</comment>
    <comment xml:lang="de">OWISoft-Achsparameter</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.owd"/>
  </mime-type>
  <mime-type type="application/x-owisoft-setup">
    <comment>OWISoft set-up</comment>
    <comment xml:lang="de">OWISoft-Konfiguration</comment>
    <glob pattern="*.owi"/>
  </mime-type>
</mime-info>
