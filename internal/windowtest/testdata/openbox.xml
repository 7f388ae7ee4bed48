<?xml version="1.0" encoding="UTF-8"?>
<!-- No binding but Alt+F4, so that every other event reaches the window directly and in order. -->
<openbox_config xmlns="http://openbox.org/3.4/rc">
  <desktops><number>1</number></desktops>
  <keyboard>
    <keybind key="A-F4"><action name="Close"/></keybind>
  </keyboard>
  <mouse/>
</openbox_config>
