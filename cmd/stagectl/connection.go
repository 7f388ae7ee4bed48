package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/home"
	"stagewright/paramset"
)

// access is what a command does to the controller. It decides what becomes of
// settings that a killed jog has left borrowed, and whether there is time for warnings.
type access int

const (
	direct   access = iota // nothing may delay it
	looking                // changes nothing, so it only warns of them
	changing               // puts them back first
)

// session is a command's open connection.
type session struct {
	*app
	paramset.Bench
	connection *connect.Connection
}

func (a *app) findHome() (err error) {
	if a.home == "" {
		a.home, err = home.Dir()
	}
	return err
}

// writing is the access of a command that has --dry-run.
func writing(dryRun bool) access {
	if dryRun {
		return looking
	}
	return changing
}

// connected returns a command's RunE that opens the port around body.
func (a *app) connected(how access, body func(context.Context, session, []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) (err error) {
		ctx := command.Context()
		if a.port == "" {
			return fault.Inputf("no port is given; add --port with one from \"stagectl ports\", or try --port sim:ps35")
		}
		if err := a.findHome(); err != nil {
			return err
		}
		options := a.connectOptions(command)
		connection, err := connect.Open(ctx, options)
		a.overwrite("")
		defer a.writeTraffic(options.Traffic, connection)
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, connection.Close()) }()
		s := session{a, paramset.Bench{Controller: connection.Controller, Folder: connection.Folder}, connection}
		if a.axisGiven {
			if err := s.CheckAxis(device.Axis(a.axis)); err != nil {
				return err
			}
		}
		if how != direct {
			s.sayWarnings(ctx)
		}
		if err := s.settleLoans(ctx, how); err != nil {
			return err
		}
		return body(ctx, s, args)
	}
}

func (a *app) connectOptions(command *cobra.Command) connect.Options {
	options := connect.Options{Port: a.port, Model: a.model, Home: a.home, Search: &connect.Search{Progress: func(done, total int) {
		a.overwrite(fmt.Sprintf("Looking for the controller: %d %%", 100*done/total))
	}}}
	if a.traffic != "" {
		options.Traffic = &connect.Traffic{}
	}
	if command.Flags().Changed("baud") {
		options.Baud = a.baud
	}
	if a.axisGiven && command.Name() != "info" { // which describes the whole bus
		options.Search.Addresses = []device.Axis{device.Axis(a.axis)}
	}
	return options
}

// writeTraffic also runs after a failure, when the connection may be nil. Its own failure is only a warning.
func (a *app) writeTraffic(traffic *connect.Traffic, connection *connect.Connection) {
	if traffic == nil {
		return
	}
	var controller device.Controller
	if connection != nil {
		controller = connection.Controller
	}
	if err := atomicfile.Write(a.traffic, traffic.Report(a.port, controller)); err != nil {
		a.say("warning: the traffic log was not written: %v", err)
	}
}

// sayWarnings prints what the controller has to say on connecting. If it can't be asked, the command still runs.
func (s session) sayWarnings(ctx context.Context) {
	warner, warns := s.Controller.(device.Warner)
	if !warns {
		return
	}
	warnings, err := warner.Warnings(ctx)
	for _, warning := range warnings {
		s.say("warning: %s", warning)
	}
	if err != nil && ctx.Err() == nil {
		s.say("note: the controller could not be asked for its warnings: %v", err)
	}
}

func (s session) settleLoans(ctx context.Context, how access) (err error) {
	var loans []device.Loan
	format := "note: %v: a motion that was cut off had left %s at %d; it is back at %d."
	switch how {
	case direct:
	case looking:
		loans, err = s.connection.Unreturned(ctx)
		format = "warning: %v: a motion that was cut off has left %s at %d; the next write or motion puts it back to %d."
	case changing:
		loans, err = s.connection.PutBack(ctx)
	}
	for _, loan := range loans {
		s.say(format, loan.Axis, loan.Name, loan.Borrowed, loan.Original)
	}
	return err
}

// oneAxis returns the axis of a command that needs exactly one.
func (s session) oneAxis() (device.Axis, error) {
	axes := s.axesOr(s.Controller.Identity().Axes)
	if len(axes) != 1 {
		return 0, fault.Inputf("this %s has %d axes; choose one with --axis", s.Controller.Model().Name(), len(axes))
	}
	return axes[0], nil
}

// axesOr returns the axis given with --axis, or all of those.
func (s session) axesOr(all []device.Axis) []device.Axis {
	if s.axisGiven {
		return []device.Axis{device.Axis(s.axis)}
	}
	return all
}

// locate returns a parameter's row, and the axis that it is meant for.
func (s session) locate(name string) (*device.Parameter, device.Axis, error) {
	model := s.Controller.Model()
	p := model.Table().Find(name)
	if p == nil {
		return nil, 0, fault.Inputf("the %s has no parameter %q; \"stagectl get --axis 1\" lists them", model.Name(), name)
	}
	if p.Global {
		return p, device.Global, nil
	}
	axis, err := s.oneAxis()
	return p, axis, err
}
