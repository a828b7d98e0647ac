<?xml version="1.0"?>
<!-- SPDX-License-Identifier: MIT -->
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <interface name="org.ccbpanel.Display1">
    <!--
     Lights and clears segments of the base layer, by D number. One in both lists is lit.
     -->
    <method name="SetSegments">
      <arg name="on" type="aq" direction="in"/>
      <arg name="off" type="aq" direction="in"/>
    </method>
    <!--
     Replaces the base layer. D1 is bit 0 of the first byte.
     -->
    <method name="SetFramebuffer">
      <arg name="bytes" type="ay" direction="in"/>
    </method>
    <!--
     Like SetSegments, on one of the caller's screens (see Text1.OpenScreen). Needs no profile.
     -->
    <method name="SetScreenSegments">
      <arg name="screen" type="u" direction="in"/>
      <arg name="on" type="aq" direction="in"/>
      <arg name="off" type="aq" direction="in"/>
    </method>
    <!--
     Clears the base layer.
     -->
    <method name="Clear">
    </method>
    <!--
     The CCB write address.
     -->
    <property name="Address" type="y" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     What drives the bus: "module", "gpio" or "simulated".
     -->
    <property name="Backend" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     Why the wire is failing; empty while it works.
     -->
    <property name="BusError" type="s" access="read"/>
    <!--
     The chip, as in "lc75853".
     -->
    <property name="Chip" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     The duty's denominator; 0 if it is not known.
     -->
    <property name="Duty" type="q" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     What the chip holds, with screens and other writers' changes. D1 is bit 0 of the first byte.
     -->
    <property name="Framebuffer" type="ay" access="read"/>
    <!--
     How many key rows scan; 0 on a chip without keys.
     -->
    <property name="KeyRows" type="q" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     The panel's label, which names its profile.
     -->
    <property name="Label" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     The wire layout, one string per transfer.
     -->
    <property name="Layout" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     How well the layout is known: capture, datasheet, code, inferred, assumed or user.
     -->
    <property name="LayoutEvidence" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     How many output ports there are.
     -->
    <property name="PortCount" type="q" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     Whether the faceplate is on. What is drawn while it is off shows when it is back.
     -->
    <property name="Present" type="b" access="read"/>
    <!--
     The wiring that was left to a default which can put DC on the glass: "duty", "key-rows".
     -->
    <property name="RiskyDefaults" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     The highest D number.
     -->
    <property name="SegmentCount" type="q" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     The D numbers that reach the glass.
     -->
    <property name="UsableSegments" type="aq" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
     The properties of the wiring that were stated, as in "address=66 key-rows=6".
     -->
    <property name="Wiring" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>
</node>
