package main

import (
	"errors"

	"github.com/spf13/cobra"
)

func (a *app) dipCommand() *cobra.Command {
	return &cobra.Command{
		Use: "dip MODEL [KEY=VALUE...]", Short: "Work out switch and jumper positions",
		RunE: func(*cobra.Command, []string) error { return errors.New("no board is described yet") },
	}
}
