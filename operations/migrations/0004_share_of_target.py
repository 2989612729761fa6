from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("operations", "0003_field_standing")]

    operations = [
        migrations.AlterField(
            model_name="operatedstanding",
            name="strain",
            field=models.FloatField(db_column="strain", default=0, help_text="Of the worse figure, to rank by."),
        ),
        migrations.RenameField(model_name="operatedstanding", old_name="strain", new_name="share_of_target"),
    ]
