// Package doctor finds out why a controller cannot be reached. It reads what the
// system tells of its ports, and opens one only in Try.
package doctor

import (
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"stagewright/internal/serialports"
)

// Port is a serial port for a list to choose from.
type Port struct {
	serialports.Port
	Description string `json:"description"` // maker, product and IDs; "" if it is not on USB
}

// Ports lists the serial ports without opening any.
func Ports() ([]Port, error) { return thisComputer().ports() }

// Report is what is known of the way to a controller.
type Report struct {
	System   string       `json:"system"` // linux, windows or darwin
	User     string       `json:"user"`
	Groups   []string     `json:"groups"` // those in force in this login; none on Windows
	Ports    []PortReport `json:"ports"`
	Findings []Finding    `json:"findings"` // those that concern no single port
}

// PortReport is what is known of one port.
type PortReport struct {
	Port
	Named    bool      `json:"named"`    // it is the one that was asked for
	MayOpen  *bool     `json:"may_open"` // nil if only opening would tell
	Group    string    `json:"group"`    // that owns it; "" if unknown
	Holders  []Holder  `json:"holders"`  // those that can be seen
	Findings []Finding `json:"findings"`
}

// Level is how much a finding matters.
type Level string

// The levels.
const (
	Fine    Level = "ok"
	Note    Level = "note"
	Warning Level = "warning" // it may be in the way
	Problem Level = "problem" // it is in the way
)

// Finding is one result, with its cause and its fix.
type Finding struct {
	Code    string `json:"code"` // for scripts; the text may change
	Level   Level  `json:"level"`
	Text    string `json:"text"`
	Command string `json:"command"` // the fix, for a shell; may be ""
}

func (f Finding) fixedBy(format string, args ...any) Finding {
	f.Command = fmt.Sprintf(format, args...)
	return f
}

func finding(level Level, code, text string) Finding {
	return Finding{Code: code, Level: level, Text: text}
}

// computer is where the doctor looks. Tests make their own.
type computer struct {
	system  string
	root    string // holds /dev, /proc, /run and /sys
	list    func() ([]serialports.Port, error)
	account account
	permits func(path string) bool // reading and writing, to this process
}

func thisComputer() computer {
	return computer{system: runtime.GOOS, root: "/", list: serialports.List, permits: permits}
}

func (c computer) path(parts ...string) string { return filepath.Join(c.root, filepath.Join(parts...)) }

func (c computer) ports() (ports []Port, err error) {
	listed, err := c.list()
	for _, port := range listed {
		ports = append(ports, Port{Port: port})
		if port.USB != nil {
			ports[len(ports)-1].Description = port.USB.String()
		}
	}
	return ports, err
}

// Examine looks at all listed ports, and at the named one, which may be "". It opens none.
func Examine(named string) Report {
	c := thisComputer()
	c.account = thisAccount()
	return c.examine(named)
}

func (c computer) examine(named string) Report {
	r := Report{System: c.system, User: c.account.name, Groups: c.account.groupsInForce(), Ports: []PortReport{}, Findings: []Finding{}}
	ports, err := c.ports()
	switch {
	case err != nil:
		r.Findings = append(r.Findings, finding(Problem, "no-list", err.Error()))
	case len(ports) == 0:
		r.Findings = append(r.Findings, c.noPorts())
	}
	isNamed := func(p Port) bool { return isSerial(named) && c.samePort(p.Name, named) }
	if isSerial(named) && !slices.ContainsFunc(ports, isNamed) {
		ports = append(ports, Port{Port: serialports.Port{Name: named}})
	}
	var running processes
	if c.system == "linux" {
		running = c.processes()
	}
	for _, port := range ports {
		p := PortReport{Port: port, Named: isNamed(port), Holders: []Holder{}, Findings: []Finding{}}
		if c.system != "windows" && c.checkAccess(&p) && c.system == "linux" {
			c.checkHolders(&p, running)
			c.checkModemManager(&p, running)
		}
		r.Ports = append(r.Ports, p)
	}
	r.Findings = append(r.Findings, c.checkBrltty(running)...)
	if len(ports) > 0 {
		r.Findings = append(r.Findings, c.unseenHolders(running)...)
	}
	return r
}

// isSerial tells a serial port's name from a simulator's and a device server's.
func isSerial(name string) bool {
	scheme, _, _ := strings.Cut(strings.ToLower(name), ":")
	return name != "" && scheme != "sim" && scheme != "tcp"
}

func (c computer) samePort(a, b string) bool {
	if c.system == "windows" {
		return strings.EqualFold(strings.TrimPrefix(a, `\\.\`), strings.TrimPrefix(b, `\\.\`))
	}
	return resolved(a) == resolved(b)
}

// resolved is the path by which /proc knows a file.
func resolved(name string) string {
	name, _ = filepath.Abs(name)
	if target, err := filepath.EvalSymlinks(name); err == nil {
		return target
	}
	return name
}

func (c computer) noPorts() Finding {
	switch c.system {
	case "linux":
		return finding(Warning, "no-ports", "No serial port was found. Switch the controller on, and plug its USB cable or the adapter in again. The kernel's log then says what became of it.").
			fixedBy("sudo dmesg | tail")
	case "windows":
		return finding(Warning, "no-ports", "No serial port was found. Switch the controller on and plug it in. If the Device Manager shows it with a warning sign, and not under Ports, install its driver.")
	}
	return finding(Warning, "no-ports", "No serial port was found. Switch the controller on and plug it in. Its USB adapter may need a driver from its maker.")
}
