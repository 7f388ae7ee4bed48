//go:build linux

package main

import (
	"fmt"
	"io"
	"strconv"
	"sync"
	"time"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/device/sim"
)

// unit is a controller as it is measured.
type unit struct {
	id, name    string
	axes        []int
	commandTime time.Duration
	echoes      bool // while it receives, so that costs no time
	frame       func(command string) string

	// needed returns the fewest commands that fetch all that a backup holds.
	needed   func(unit) ([]string, error)
	position []string // the query for a position, after what it takes once
	stop     string   // the start of the command that brakes
}

var (
	ps35 = unit{
		id: "ps35", name: "PS 35", axes: []int{1, 2, 3}, commandTime: 20 * time.Millisecond, frame: withCR,
		needed: queries("?VERSION", "?SERNUM"), position: []string{"CNT1=100000", "?CNT1"}, stop: "STOP",
	}
	ps30 = unit{
		id: "ps30", name: "PS 30", axes: ps35.axes, commandTime: ps35.commandTime, frame: withCR,
		needed: ps35.needed, position: ps35.position, stop: ps35.stop,
	}
	sms60 = unit{ // its manual gives 30 to 70 ms
		id: "sms60", name: "SMS 60", axes: []int{1, 2, 3}, commandTime: 50 * time.Millisecond, frame: withCR,
		needed: queries("?VD"), position: []string{"CNT1=100000", "?CNT1"}, stop: "STP",
	}
	mx4q = unit{ // its manual gives 5 ms at most
		id: "mx4q", name: "MA4Q/MD4Q", axes: []int{0, 1}, commandTime: 5 * time.Millisecond, frame: telegram,
		needed: registers, position: []string{"@0", "P"}, stop: "\x02V0\x03",
	}
	pwx = unit{ // its manual gives no time, so this is the simulator's
		id: "pwx", name: "PWX", axes: []int{0}, commandTime: 2 * time.Millisecond, frame: withCR, echoes: true,
		needed: statusWords, position: []string{"0E", "0PR"}, stop: "0S",
	}
	allUnits = []unit{ps35, ps30, sms60, mx4q, pwx}
)

const busAddresses = 8

func withCR(command string) string { return command + "\r" }

func telegram(command string) string {
	const stx, etx = "\x02", "\x03"
	var sum byte
	for _, b := range []byte(command + etx) {
		sum ^= b
	}
	return stx + command + etx + string([]byte{sum | 0x80})
}

// queries needs one query for each stored parameter, after those for the identity.
func queries(identity ...string) func(unit) ([]string, error) {
	return func(u unit) ([]string, error) {
		model, err := connect.Find(connect.Models(), u.id)
		if err != nil {
			return nil, err
		}
		commands := append([]string(nil), identity...)
		for _, p := range model.Table().Stored(device.Global) {
			commands = append(commands, "?"+p.Name)
		}
		for _, axis := range u.axes {
			for _, p := range model.Table().Stored(device.Axis(axis)) {
				commands = append(commands, "?"+p.Name+strconv.Itoa(axis))
			}
		}
		return commands, nil
	}
}

// registers calls every address of the bus once, and reads each register of the units that answer.
func registers(u unit) (commands []string, _ error) {
	for address := range busAddresses {
		if commands = append(commands, fmt.Sprint("@", address)); address == 0 {
			commands = append(commands, `\`)
		}
		if address < len(u.axes) {
			commands = append(commands, "Y", "A", "V", "F", "L", "U", "D", "C", "X", "K")
		}
	}
	return commands, nil
}

// statusWords asks every address of the chain once, and the drive for its revision and its mode.
func statusWords(unit) ([]string, error) {
	commands := []string{"0E", "0RV", "0RM"}
	for address := range busAddresses {
		commands = append(commands, fmt.Sprint(address, "RA4"))
	}
	return commands, nil
}

func (u unit) plugIn() (*cable, error) { return plugIn(u.id, u.axes, byteTime, u.commandTime) }

// limit returns the least time that the commands can take: their bytes and
// those of a simulator's replies at the baud rate, and the command time of each.
func (u unit) limit(commands []string) (time.Duration, error) {
	simulator, err := sim.New(u.id, sim.Options{Axes: u.axes, CommandTime: time.Nanosecond})
	if err != nil {
		return 0, err
	}
	port := simulator.Connect()
	var sent, received int64
	var reader sync.WaitGroup
	reader.Go(func() { received, _ = io.Copy(io.Discard, port) })
	for _, command := range commands {
		n, _ := io.WriteString(port, u.frame(command)) // a line in memory never fails
		sent += int64(n)
	}
	time.Sleep(200 * time.Millisecond) // for replies that take microseconds
	_ = port.Close()
	if reader.Wait(); u.echoes {
		received -= sent
	}
	if received < 0 {
		return 0, fmt.Errorf("the simulated %s did not echo %q", u.name, commands)
	}
	return time.Duration(sent+received)*byteTime + time.Duration(len(commands))*u.commandTime, nil
}

// positionExchange returns the least time from one position to the next.
func (u unit) positionExchange() (time.Duration, error) {
	before, err := u.limit(u.position[:len(u.position)-1])
	if err != nil {
		return 0, err
	}
	whole, err := u.limit(u.position)
	return whole - before, err
}

// longStage lets a move go on for as long as it is watched.
var longStage = sim.Stage{PerTurn: 1, Travel: 100_000, Start: 10, Switches: 2}
