package doctor

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"slices"
	"strconv"
)

// account is the user who runs the program.
type account struct {
	name      string
	inForce   []int // the groups of this login
	granted   []int // those that the next login will have
	groupName func(id int) string
}

func thisAccount() account {
	a := account{name: strconv.Itoa(os.Getuid()), groupName: func(id int) string {
		if group, err := user.LookupGroupId(strconv.Itoa(id)); err == nil {
			return group.Name
		}
		return strconv.Itoa(id)
	}}
	if groups, err := os.Getgroups(); err == nil { // Windows has none
		a.inForce = append([]int{os.Getegid()}, groups...)
	}
	if me, err := user.Current(); err == nil {
		a.name = me.Username
		ids, _ := me.GroupIds()
		for _, text := range ids {
			if id, err := strconv.Atoi(text); err == nil {
				a.granted = append(a.granted, id)
			}
		}
	}
	return a
}

func (a account) groupsInForce() []string {
	names := []string{}
	for _, id := range a.inForce {
		names = append(names, a.groupName(id))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// checkAccess finds out whether the user may open a port, and reports whether it is there at all.
func (c computer) checkAccess(p *PortReport) (exists bool) {
	info, err := os.Stat(p.Name)
	may := err == nil && !info.IsDir() && c.permits(p.Name)
	p.MayOpen = &may
	switch {
	case errors.Is(err, fs.ErrNotExist):
		p.add(finding(Problem, "missing", "It does not exist. Plug the controller in and switch it on. In a container or a virtual machine, pass the device through."))
		return false
	case err != nil:
		p.add(finding(Problem, "denied", fmt.Sprintf("It cannot be looked at: %v.", err)))
		return false
	case info.IsDir():
		p.add(finding(Problem, "folder", "It is a folder, not a port."))
		return false
	}
	const groupReadsAndWrites, rootGroup = 0o060, 0
	group := groupOf(info)
	p.Group = c.account.groupName(group)
	isWayIn := c.system == "linux" && info.Mode()&groupReadsAndWrites == groupReadsAndWrites && group != rootGroup
	switch member := slices.Contains(c.account.inForce, group); {
	case may && member && isWayIn:
		p.add(finding(Fine, "permitted", fmt.Sprintf("You may open it, as a member of the group %s.", p.Group)))
	case may:
		p.add(finding(Fine, "permitted", "You may open it."))
	case member || !isWayIn:
		p.add(finding(Problem, "denied", fmt.Sprintf("You may not open it, and joining a group would not help: it has the rights %s and the group %s. Ask your administrator for access.", info.Mode().Perm(), p.Group)))
	case slices.Contains(c.account.granted, group):
		p.add(finding(Problem, "log-in-again", fmt.Sprintf("You may not open it yet. You have been added to the group %s, but have not logged in again since. Log out and in, or restart the computer.", p.Group)))
	default:
		p.add(finding(Problem, "not-in-group", fmt.Sprintf("You may not open it, since you are not in the group %s. Join it, then log out and in.", p.Group)).
			fixedBy("sudo usermod -aG %s $USER", p.Group))
	}
	return true
}

func (p *PortReport) add(f Finding) { p.Findings = append(p.Findings, f) }
