<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.stagewright.app</id>
  <name>Stagewright</name>
  <summary>Set up, move, tune and back up motorized stages</summary>
  <summary xml:lang="de">Motorisierte Positioniertische einrichten, verfahren, abstimmen und sichern</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <developer_name>The Stagewright authors</developer_name>
  <description>
    <p>Stagewright drives the OWIS PS 35, PS 30 and SMS 60, the Hardmeier MA4Q/MD4Q and the PMC PWX motion controllers, in millimetres and amperes, and reads OWISoft's files. It has a simulator for each controller.</p>
    <p xml:lang="de">Stagewright bedient die Positioniersteuerungen OWIS PS 35, PS 30 und SMS 60, Hardmeier MA4Q/MD4Q und PMC PWX in Millimetern und Ampere und liest die Dateien von OWISoft. Für jede Steuerung gibt es einen Simulator.</p>
    <p>It has run only on these simulators, and is not affiliated with the makers of the controllers.</p>
    <p xml:lang="de">Es ist bisher nur mit diesen Simulatoren gelaufen und steht in keiner Verbindung zu den Herstellern der Steuerungen.</p>
  </description>
  <launchable type="desktop-id">org.stagewright.app.desktop</launchable>
  <provides>
    <binary>stagewright</binary>
    <binary>stagectl</binary>
    <mediatype>application/x-owisoft-parameters</mediatype>
    <mediatype>application/x-owisoft-setup</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="@VERSION@" date="@DATE@"/>
  </releases>
</component>
