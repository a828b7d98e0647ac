<?xml version="1.0"?>
<!-- SPDX-License-Identifier: MIT -->
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <interface name="org.ccbpanel.Control1">
    <!--
     Changes a setting by its sysfs name and text, or a named port.
     -->
    <method name="Set">
      <arg name="name" type="s" direction="in"/>
      <arg name="value" type="s" direction="in"/>
    </method>
    <!--
     Changes a setting as Set does, until the caller releases it or leaves the bus.
     -->
    <method name="Hold">
      <arg name="name" type="s" direction="in"/>
      <arg name="value" type="s" direction="in"/>
    </method>
    <!--
     Gives back a setting that the caller holds, or all for an empty name.
     -->
    <method name="Release">
      <arg name="name" type="s" direction="in"/>
    </method>
    <!--
     Keeps the settings as they are over restarts, reboots and rebinds.
     -->
    <method name="Save">
    </method>
    <!--
     Changes one setting as Set does and saves it, or does neither.
     -->
    <method name="SetAndSave">
      <arg name="name" type="s" direction="in"/>
      <arg name="value" type="s" direction="in"/>
    </method>
    <!--
     Forgets a saved setting, or all for an empty name. The panel stays as it is.
     -->
    <method name="Forget">
      <arg name="name" type="s" direction="in"/>
    </method>
    <!--
     The properties below that this chip has. GetAll leaves out the others.
     -->
    <property name="Available" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     The bias's denominator.
     -->
    <property name="Bias" type="q" access="readwrite"/>
    <!--
     All segments off. The framebuffer is kept.
     -->
    <property name="Blank" type="b" access="readwrite"/>
    <!--
     The lamp's, from 0 to 100.
     -->
    <property name="Brightness" type="u" access="readwrite"/>
    <!--
     The values that each setting takes, for a person to read.
     -->
    <property name="Choices" type="a{ss}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     The datasheet's contrast step, or -1 for the contrast circuit off.
     -->
    <property name="Contrast" type="n" access="readwrite"/>
    <!--
     Oscillator periods in an LCD frame.
     -->
    <property name="FrameDivider" type="q" access="readwrite"/>
    <!--
     Each held setting's name, its holder, and the value that it goes back to. The holder is
     empty for a lamp that is out because the glass is dark.
     -->
    <property name="Held" type="a(sss)" access="read"/>
    <!--
     Whether keys are scanned.
     -->
    <property name="KeyScan" type="b" access="readwrite"/>
    <!--
     Low-current drive.
     -->
    <property name="LowCurrent" type="b" access="readwrite"/>
    <!--
     The value of each named port; empty for a mixture of ports that has no name.
     -->
    <property name="NamedPortValues" type="a{ss}" access="read"/>
    <!--
     The profile's names for ports, each with the values that it takes.
     -->
    <property name="NamedPorts" type="a(sas)" access="read"/>
    <!--
     The ports that are high.
     -->
    <property name="Ports" type="aq" access="readwrite"/>
    <!--
     The period of the full resend; 0 for never.
     -->
    <property name="RefreshMs" type="u" access="readwrite"/>
    <!--
     The saved settings, by name and text.
     -->
    <property name="Saved" type="a{ss}" access="read"/>
    <!--
     What is wrong with the saved settings or their file; empty if nothing is.
     -->
    <property name="SavedError" type="s" access="read"/>
    <!--
     Each setting that this chip has, by its sysfs name and text.
     -->
    <property name="Settings" type="a{ss}" access="read"/>
    <!--
     The oscillator and the LCD drive are stopped. The framebuffer is kept.
     -->
    <property name="Sleep" type="b" access="readwrite"/>
    <!--
     The KS numbers whose keys work in sleep.
     -->
    <property name="WakeRows" type="aq" access="readwrite"/>
  </interface>
</node>
