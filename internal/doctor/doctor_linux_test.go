package doctor

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"stagewright/device/connect"
	"stagewright/internal/serialports"
)

// tree is a Linux computer in a temporary folder, with a USB adapter at ttyUSB0 that the user may open.
type tree struct {
	computer
	t     *testing.T
	port  string
	group int // the port's
}

const alias = "dev/serial/by-id/usb-FTDI_A1-if00-port0"

func newTree(t *testing.T) *tree {
	root := resolved(t.TempDir())
	c := &tree{t: t, port: root + "/dev/ttyUSB0", group: os.Getegid(), computer: computer{
		system: "linux", root: root, permits: func(string) bool { return true },
		list:    func() ([]serialports.Port, error) { return serialports.InSysfs(root), nil },
		account: account{name: "user", groupName: func(int) string { return "dialout" }},
	}}
	c.adapter("1-2", "ttyUSB0")
	c.write("dev/ttyUSB0", "")
	c.link(alias, "../../ttyUSB0")
	c.process(1, "systemd")
	if os.Geteuid() == 0 { // root's group is never offered
		c.group = 20
	}
	c.must(errors.Join(os.Chown(c.port, -1, c.group), os.Chmod(c.port, 0o660)))
	return c
}

func (c *tree) must(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func (c *tree) write(name, content string) {
	c.must(errors.Join(os.MkdirAll(filepath.Dir(c.path(name)), 0o755), os.WriteFile(c.path(name), []byte(content+"\n"), 0o644)))
}

func (c *tree) link(name, target string) {
	c.must(errors.Join(os.MkdirAll(filepath.Dir(c.path(name)), 0o755), os.Symlink(target, c.path(name))))
}

func (c *tree) adapter(socket, tty string) {
	usb := "sys/devices/" + socket
	for name, content := range map[string]string{
		"idVendor": "0403", "idProduct": "6001", "manufacturer": "FTDI", "product": "FT232R", socket + ":1.0/" + tty + "/port_number": "0",
	} {
		c.write(usb+"/"+name, content)
	}
	c.write("sys/class/tty/"+tty+"/dev", "188:0")
	c.link("sys/class/tty/"+tty+"/device", c.path(usb, socket+":1.0", tty))
}

func (c *tree) process(pid int, program string, files ...string) {
	c.write(fmt.Sprintf("proc/%d/comm", pid), program)
	for i, file := range files {
		c.link(fmt.Sprintf("proc/%d/fd/%d", pid, i), file)
	}
}

// summary has a line for each finding: level, code, text and command.
func summary(r Report) (codes, text string) {
	all := slices.Clone(r.Findings)
	for _, port := range r.Ports {
		all = append(all, port.Findings...)
	}
	for _, f := range all {
		codes, text = codes+fmt.Sprintf(" %s:%s", f.Level, f.Code), text+f.Text+" $ "+f.Command+"\n"
	}
	return strings.TrimSpace(codes), text
}

func TestEachObstacleIsFoundWithItsFix(t *testing.T) {
	const other = 5_000_000 // above every real process ID
	deny := func(c *tree) { c.permits = func(string) bool { return false } }
	for name, test := range map[string]struct {
		arrange      func(*tree)
		codes, words string
	}{
		"all is well":      {func(c *tree) { c.account.inForce = []int{c.group} }, "ok:permitted", "as a member of the group dialout"},
		"not in the group": {deny, "problem:not-in-group", "$ sudo usermod -aG dialout $USER"},
		"just added":       {func(c *tree) { deny(c); c.account.granted = []int{c.group} }, "problem:log-in-again", "have not logged in again"},
		"owner only":       {func(c *tree) { deny(c); c.must(os.Chmod(c.port, 0o600)) }, "problem:denied", "-rw-------"},
		"no device file":   {func(c *tree) { c.must(os.Remove(c.port)) }, "problem:missing", "pass the device through"},
		"no port":          {func(c *tree) { c.must(os.RemoveAll(c.path("sys"))) }, "warning:no-ports", "dmesg"},
		"hidden processes": {func(c *tree) { c.must(os.RemoveAll(c.path("proc/1"))) }, "note:holders-unseen ok:permitted", "sudo fuser"},

		"held":              {func(c *tree) { c.process(other, "python3", "/dev/null", c.port) }, "ok:permitted problem:held", "python3 (process 5000000) has it open"},
		"another port held": {func(c *tree) { c.process(other, "python3", c.port+"1") }, "ok:permitted", ""},
		"held by ourselves": {func(c *tree) { c.process(os.Getpid(), "stagewright", c.port) }, "ok:permitted note:held-here", ""},
		"a login":           {func(c *tree) { c.process(other, "agetty", c.port) }, "ok:permitted problem:held", "serial-getty@ttyUSB0.service"},
		"a lock file": {func(c *tree) {
			c.process(other, "minicom")
			c.write("run/lock/LCK..ttyUSB0", "   5000000 minicom user")
			c.link("var/lock", "../run/lock")
		}, "ok:permitted problem:held", "minicom (process 5000000) has claimed it"},
		"locked and held": {func(c *tree) {
			c.process(other, "minicom", c.port)
			c.write("run/lock/LCK..ttyUSB0", "   5000000")
		}, "ok:permitted problem:held", "has it open"},
		"a stale lock file":   {func(c *tree) { c.write("var/lock/LCK..ttyUSB0", "   5000000") }, "ok:permitted note:stale-lock", "var/lock/LCK..ttyUSB0"},
		"a garbled lock file": {func(c *tree) { c.write("run/lock/LCK..ttyUSB0", "\xff\x00") }, "ok:permitted note:stale-lock", ""},

		"ModemManager": {func(c *tree) { c.process(other, "ModemManager") }, "ok:permitted warning:modem-manager",
			`echo 'ATTRS{idVendor}=="0403", ATTRS{idProduct}=="6001", ENV{ID_MM_DEVICE_IGNORE}="1"' | sudo tee /etc/udev/rules.d/70-stagewright-0403-6001.rules`},
		"ModemManager with the rule": {func(c *tree) {
			c.process(other, "ModemManager")
			c.write("run/udev/data/c188:0", "E:ID_MM_CANDIDATE=1\nE:ID_MM_DEVICE_IGNORE=1")
		}, "ok:permitted ok:modem-manager-ignores", ""},
		"brltty": {func(c *tree) {
			c.process(other, "brltty")
			c.write("usr/lib/udev/rules.d/85-brltty.rules", "")
			c.link("lib", "usr/lib")
		}, "warning:brltty ok:permitted", "$ sudo ln -s /dev/null /etc/udev/rules.d/85-brltty.rules\n"},
		"brltty has the adapter": {func(c *tree) {
			c.process(other, "brltty")
			c.must(os.RemoveAll(c.path("sys/class")))
			c.link("sys/bus/usb/devices/1-2:1.0", c.path("sys/devices/1-2/1-2:1.0"))
			c.link("sys/devices/1-2/1-2:1.0/driver", "../../../bus/usb/drivers/usbfs")
		}, "warning:no-ports problem:brltty", "braille display: FTDI FT232R (0403:6001)."},

		"macOS":         {func(c *tree) { c.system = "darwin" }, "note:holders-unseen ok:permitted", "sudo lsof"},
		"macOS, denied": {func(c *tree) { deny(c); c.system = "darwin" }, "note:holders-unseen problem:denied", "administrator"},
		"Windows":       {func(c *tree) { c.system = "windows" }, "note:holders-unseen", "close OWISoft"},
	} {
		t.Run(name, func(t *testing.T) {
			c := newTree(t)
			test.arrange(c)
			if codes, text := summary(c.examine("")); codes != test.codes || !strings.Contains(text, test.words) {
				t.Errorf("got %s:\n%swant %s with %q", codes, text, test.codes, test.words)
			}
		})
	}
}

func TestTheNamedPortIsRecognisedOrAdded(t *testing.T) {
	c := newTree(t)
	for named, want := range map[string][]bool{
		"": {false}, "sim:ps35": {false}, "TCP://server:4001": {false},
		c.port: {true}, c.path(alias): {true}, c.path("dev/ttyUSB1"): {false, true},
	} {
		var got []bool
		for _, port := range c.examine(named).Ports {
			got = append(got, port.Named)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", named, got, want)
		}
	}
	if port := c.examine("").Ports[0]; port.Description != "FTDI FT232R (0403:6001)" || port.Alias != c.path(alias) {
		t.Errorf("got %+v", port)
	}

	c.system, c.list = "windows", func() ([]serialports.Port, error) { return []serialports.Port{{Name: "COM12"}}, nil }
	if ports := c.examine(`\\.\com12`).Ports; len(ports) != 1 || !ports[0].Named || ports[0].MayOpen != nil {
		t.Errorf("got %+v", ports)
	}
}

func TestEveryModelHasItsCable(t *testing.T) {
	for _, model := range connect.Models() {
		if !slices.ContainsFunc(Cables(), func(c Cable) bool { return c.Model == model.ID() && c.Name == model.Name() }) {
			t.Errorf("none for %s, %s", model.ID(), model.Name())
		}
	}
}
