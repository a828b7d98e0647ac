<?xml version="1.0"?>
<!-- SPDX-License-Identifier: MIT -->
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <interface name="org.ccbpanel.Text1">
    <!--
     Shows text on the base layer. The field "" is the main one. Long text scrolls.
     -->
    <method name="SetText">
      <arg name="field" type="s" direction="in"/>
      <arg name="text" type="s" direction="in"/>
    </method>
    <!--
     Turns an icon of the base layer on or off.
     -->
    <method name="SetIcon">
      <arg name="icon" type="s" direction="in"/>
      <arg name="on" type="b" direction="in"/>
    </method>
    <!--
     Fills a meter of the base layer to 0-100 percent.
     -->
    <method name="SetMeter">
      <arg name="meter" type="s" direction="in"/>
      <arg name="percent" type="y" direction="in"/>
    </method>
    <!--
     Changes several things at once, on one of the caller's screens or on 0, the base layer.
     Options: "align" (s: auto, left, right or centre), "blink" (b: all that this call names),
     "clear" (b: start from an empty layer), "restart" (b: scroll from the start, or carry on),
     "scroll-step-ms", "scroll-rest-ms", "blink-ms", "scroll-gap" (u: cells), "notify" (u: a tag
     for TextShown), "popup-ms" (u: replace the panel's own pop-up), "popup-priority" (i).
     -->
    <method name="Update">
      <arg name="screen" type="u" direction="in"/>
      <arg name="texts" type="a{ss}" direction="in"/>
      <arg name="icons" type="a{sb}" direction="in"/>
      <arg name="meters" type="a{sy}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!--
     Opens an empty screen, which covers what it names of lower screens and of the base layer.
     Unless expiry_ms is 0, it empties that long after each update. It closes with its client.
     -->
    <method name="OpenScreen">
      <arg name="priority" type="i" direction="in"/>
      <arg name="expiry_ms" type="u" direction="in"/>
      <arg name="screen" type="u" direction="out"/>
    </method>
    <!--
     Closes one of the caller's screens.
     -->
    <method name="CloseScreen">
      <arg name="screen" type="u" direction="in"/>
    </method>
    <!--
     Every client's screens, from the top: number, owner, priority, whether any of it is on the
     glass, and the segments and names that it covers. The main field is among those as "" too.
     -->
    <method name="ListScreens">
      <arg name="screens" type="a(usibaqas)" direction="out"/>
    </method>
    <!--
     The TOML of the profile in use, less the sections that the first release refuses.
     -->
    <method name="ReadProfile">
      <arg name="toml" type="s" direction="out"/>
    </method>
    <!--
     The TOML of the profile in use, with every section.
     -->
    <method name="ReadWholeProfile">
      <arg name="toml" type="s" direction="out"/>
    </method>
    <!--
     Tells a screen's owner that some of it is now on the glass, or none of it is.
     -->
    <signal name="ScreenShown">
      <arg name="screen" type="u"/>
      <arg name="shown" type="b"/>
    </signal>
    <!--
     Tells the caller of an Update with "notify" that its texts have been shown once through, or
     else that one of them went before that.
     -->
    <signal name="TextShown">
      <arg name="screen" type="u"/>
      <arg name="tag" type="u"/>
      <arg name="whole" type="b"/>
    </signal>
    <!--
     Each field's name and width in cells.
     -->
    <property name="Fields" type="a{sq}" access="read"/>
    <!--
     The icons' names.
     -->
    <property name="Icons" type="as" access="read"/>
    <!--
     Each meter's name and number of steps.
     -->
    <property name="Meters" type="a{sq}" access="read"/>
    <!--
     The file of the profile in use, "built-in", or "" for none.
     -->
    <property name="Profile" type="s" access="read"/>
    <!--
     What is wrong with the profile's file, or "".
     -->
    <property name="ProfileError" type="s" access="read"/>
    <!--
     The folder in which a file named after the label overrides the built-in profile.
     -->
    <property name="ProfileFolder" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>
</node>
