from django.db import migrations

import core.json_text


class Migration(migrations.Migration):
    dependencies = [("simulation", "0002_cause_code")]

    operations = [
        migrations.AddField(
            model_name="hydraulicsequence",
            name="budget_steps",
            field=core.json_text.JSONTextField(
                blank=True,
                default=dict,
                help_text="For each renamed step, the id of the budget's step that takes its time.",
            ),
        ),
    ]
