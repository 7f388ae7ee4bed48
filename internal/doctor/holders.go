package doctor

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"stagewright/internal/serialports"
)

// Holder is a process that has a port open or locked.
type Holder struct {
	PID     int    `json:"pid"`
	Program string `json:"program"`
}

type process struct {
	program string
	files   []string // that it has open
	hidden  bool     // its files may not be looked at
}

// processes are those of /proc, by their ID.
type processes map[int]process

func (c computer) processes() processes {
	all := processes{}
	entries, _ := os.ReadDir(c.path("proc"))
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		folder := c.path("proc", entry.Name())
		links, err := os.ReadDir(filepath.Join(folder, "fd"))
		p := process{program: serialports.Attribute(folder, "comm"), hidden: errors.Is(err, fs.ErrPermission)}
		for _, link := range links {
			file, err := os.Readlink(filepath.Join(folder, "fd", link.Name()))
			p.files, p.hidden = append(p.files, file), p.hidden || errors.Is(err, fs.ErrPermission)
		}
		all[pid] = p
	}
	return all
}

func (all processes) run(program string) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(all)), func(p process) bool { return p.program == program })
}

// holds is false for the far end of a pseudo-terminal, such as "stagectl sim", which keeps the near end open too.
func (p process) holds(port string) bool {
	serves := strings.HasPrefix(port, "/dev/pts/") && slices.ContainsFunc(p.files, func(file string) bool { return filepath.Base(file) == "ptmx" })
	return slices.Contains(p.files, port) && !serves
}

func (c computer) checkHolders(p *PortReport, running processes) {
	port := resolved(p.Name)
	pids := c.lockers(port)
	for pid, process := range running {
		if process.holds(port) {
			pids = append(pids, pid)
		}
	}
	slices.Sort(pids)
	pids = slices.Compact(pids)
	for _, pid := range pids {
		program := running[pid].program
		p.Holders = append(p.Holders, Holder{pid, program})
		switch {
		case pid == os.Getpid():
			p.add(finding(Note, "held-here", "This program has it open."))
		case program == "":
			p.add(finding(Problem, "held", fmt.Sprintf("Process %d has it open. Disconnect or close that program.", pid)))
		case strings.HasSuffix(program, "getty"):
			p.add(finding(Problem, "held", fmt.Sprintf("The system offers a login on it (%s, process %d). If that is not needed, switch it off.", program, pid)).
				fixedBy("sudo systemctl mask --now serial-getty@%s.service", filepath.Base(port)))
		default:
			p.add(finding(Problem, "held", fmt.Sprintf("%s (process %d) has it open. Disconnect or close that program.", program, pid)))
		}
	}
	c.checkLockFile(p, running)
}

// lockers returns who has the kernel's lock on a file. Unlike open files, that shows for every user's programs.
func (c computer) lockers(path string) (pids []int) {
	info, err := os.Stat(path)
	if err != nil {
		return nil
	}
	locks, _ := os.ReadFile(c.path("proc/locks"))
	for line := range strings.Lines(string(locks)) { // 1: FLOCK  ADVISORY  WRITE 4711 00:05:312 0 EOF
		if fields := strings.Fields(line); len(fields) > 5 && fields[5] == lockName(info) {
			if pid, _ := strconv.Atoi(fields[4]); pid > 0 {
				pids = append(pids, pid)
			}
		}
	}
	return pids
}

// checkLockFile reads the file by which terminal programs claim a port. It starts with their process ID.
func (c computer) checkLockFile(p *PortReport, running processes) {
	name := "LCK.." + filepath.Base(resolved(p.Name))
	for _, folder := range []string{c.path("run/lock"), c.path("run/lock/lockdev"), c.path("var/lock")} {
		path := filepath.Join(folder, name)
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			continue
		}
		number, _, _ := strings.Cut(serialports.Attribute(folder, name), " ")
		pid, _ := strconv.Atoi(number)
		owner, lives := running[pid]
		switch {
		case slices.Contains(p.Holders, Holder{pid, owner.program}):
		case lives:
			p.Holders = append(p.Holders, Holder{pid, owner.program})
			p.add(finding(Problem, "held", fmt.Sprintf("%s (process %d) has claimed it with the lock file %s. Disconnect or close that program.", owner.program, pid, path)))
		default:
			p.add(finding(Note, "stale-lock", fmt.Sprintf("The lock file %s names no program that can be seen running. It does not hinder Stagewright.", path)))
		}
		return // /var/lock is mostly a link to /run/lock
	}
}

// unseenHolders says where a port may be held although no holder is listed.
func (c computer) unseenHolders(running processes) []Finding {
	if c.system == "windows" {
		return []Finding{finding(Note, "holders-unseen", "Windows does not tell who holds a port, and gives it to one program at a time. If a port is busy, close OWISoft, terminal programs and your own software.")}
	}
	const first = 1 // always runs, so it is missing only where /proc hides other users' processes
	_, seesFirst := running[first]
	if seesFirst && !slices.ContainsFunc(slices.Collect(maps.Values(running)), func(p process) bool { return p.hidden }) {
		return nil
	}
	if c.system == "linux" {
		return []Finding{finding(Note, "holders-unseen", "Programs of other users and of the system may hold a port without showing here. An administrator can see them.").
			fixedBy("sudo fuser -v /dev/ttyUSB* /dev/ttyACM* /dev/ttyS*")}
	}
	return []Finding{finding(Note, "holders-unseen", "Who holds a port cannot be seen from here; this command shows it. If a port has two names, use the one with /dev/cu at its start.").
		fixedBy("sudo lsof /dev/cu.* /dev/tty.*")}
}
