format: 1
title: The work that baseline/toyohira.c does
extends: ../scenarios/toyohira.yaml
record: []
